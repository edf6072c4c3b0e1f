#pragma once

#include <string>
#include <vector>

#include "io/common/table.hpp"
#include "io/tables/table_options.hpp"

namespace gsom::io {

/// The column with this name; else the only one that differs from it just in letter case, accents
/// or punctuation, or that spells the same date; else null. Throws InputError if several fit.
const Column* find_table_column(const Table& table, const std::string& name,
                                const TableOptions& options);

/// Says that `flag` names no column of `tables`, and lists the nearest names.
[[noreturn]] void fail_for_column(const std::vector<const Table*>& tables, const std::string& name,
                                  const std::string& flag);

/// In order of first appearance.
std::vector<std::string> distinct_cells(const Column& column);

/// "cases.csv, line 7".
std::string place_of_row(const Table& table, int row);

}  // namespace gsom::io
