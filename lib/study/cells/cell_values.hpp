#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "study/sums/cell_table.hpp"
#include "study/table/spelling.hpp"

namespace gsom::study {

struct SuppressedCode {
  std::string code;
  CellValue range;
};

/// What the user declared. The code "blank" is an empty cell.
struct CellCodes {
  std::vector<std::string> missing;
  std::vector<SuppressedCode> suppressed;
};

/// Whether `text` is one of those codes.
bool is_declared(std::string_view text, const CellCodes& codes);

/// 4 for "<5", "≤4" or "fewer than 5", which leave open whether the count may be zero.
std::optional<double> most_of_small_count(std::string_view text, DecimalMark mark);

/// Reads CODE=LO-HI. Unset if it is not of that form.
std::optional<SuppressedCode> parse_suppressed_code(std::string_view text);

/// Whether `text` is blank, or one of the usual words for no data, such as NA.
bool means_missing(std::string_view text);
/// Some tables write a dash for no data, and others for zero.
bool is_dash(std::string_view text);

/// Reads a declared code, a word for no data, a number, or a range such as <5 or 1-9.
std::optional<CellValue> parse_cell_value(std::string_view text, DecimalMark mark,
                                          const CellCodes& codes);

}  // namespace gsom::study
