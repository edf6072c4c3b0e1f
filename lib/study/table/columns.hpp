#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/notice.hpp"
#include "study/table/spelling.hpp"
#include "study/table/table.hpp"

namespace gsom::study {

/// The column with this name; else the only one that differs from it just in letter case, accents
/// or punctuation (see loose_name()), or that spells the same date; else null. Throws InputError if
/// several fit.
const Column* find_table_column(const Table& table, const std::string& name,
                                const Spelling& options);

/// The columns that a name such as year+week stands for. Empty if it is one column's name, or if a
/// part of it is none's.
std::vector<const Column*> parts_of_compound(const Table& table, const std::string& name,
                                             const Spelling& options);

/// COLUMN, if `name` is FILE:COLUMN for this file.
std::optional<std::string> name_within(const std::string& file, const std::string& name);

/// The parts of a name such as year+week.
std::vector<std::string> names_in_compound(const std::string& name);

/// Says so if `name` found a column that is spelled otherwise.
void note_inexact_name(const std::string& source, const std::string& name, const Column& column,
                       Notices& notices);

/// The number of letters to add, remove or change, between the starts of two names.
int edit_distance(std::string_view a, std::string_view b);

/// Says that the `setting` names no column of `tables`, and lists the nearest names.
[[noreturn]] void fail_for_column(const std::vector<const Table*>& tables, const std::string& name,
                                  const std::string& setting);

/// In order of first appearance.
std::vector<std::string> distinct_cells(const Column& column);

/// "cases.csv, line 7".
std::string place_of_row(const Table& table, int row);

}  // namespace gsom::study
