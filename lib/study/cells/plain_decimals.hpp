#pragma once

#include <string_view>

#include "study/cells/numbers.hpp"

namespace gsom::study {

/// The decimal mark of weights or coordinates, where 1.234 is never a thousand: the mark that some
/// cell needs. If each can be read both ways, a comma is one unless commas separate the cells.
template <class Cells>
DecimalMark plain_decimal_mark(const Cells& cells, char separator) {
  bool has_comma = false;
  for (const std::string_view cell : cells) {
    const bool by_point = parse_spelled_number(cell, DecimalMark::point).has_value();
    const bool by_comma = parse_spelled_number(cell, DecimalMark::comma).has_value();
    if (by_point != by_comma) return by_point ? DecimalMark::point : DecimalMark::comma;
    has_comma |= cell.find(',') != std::string_view::npos;
  }
  return has_comma && separator != ',' ? DecimalMark::comma : DecimalMark::point;
}

}  // namespace gsom::study
