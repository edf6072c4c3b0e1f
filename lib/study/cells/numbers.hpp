#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "base/notice.hpp"
#include "study/table/spelling.hpp"
#include "study/table/table.hpp"

namespace gsom::study {

/// A finite number, with its thousands grouped or not, and perhaps a currency or percent sign.
std::optional<double> parse_spelled_number(std::string_view text, DecimalMark mark);

/// Whether `text` is a number with either decimal mark.
bool spells_number(std::string_view text);

/// What a column holds, which bears on whether 1,234 can be a little over one.
enum class Quantity { measure, count, population };

/// The decimal mark that the cells of `columns` show, or failing them the table's other columns.
/// Throws InputError if they show both marks, or neither where it makes a difference.
DecimalMark decimal_mark_of(const Table& table, std::span<const Column* const> columns,
                            Quantity quantity, Notices& notices);

}  // namespace gsom::study
