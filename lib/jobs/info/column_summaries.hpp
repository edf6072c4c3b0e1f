#pragma once

#include <string>
#include <vector>

#include "io/tables/table_options.hpp"
#include "study/table/table.hpp"

namespace gsom::jobs {

/// Whether the table seems to have a row for each person, and so must not be quoted.
bool lists_people(const study::Table& table);

bool spells_date(const std::string& text);
/// Whether a column is named by a date, as in a table with one for each period.
inline bool is_named_by_date(const study::Column& column) { return spells_date(column.name); }

/// Aligned lines with each column's kind, different values, blanks, range and samples. The last two
/// are left out if the table lists_people().
std::vector<std::string> summarise_columns(const study::Table& table,
                                           const io::TableOptions& format);

}  // namespace gsom::jobs
