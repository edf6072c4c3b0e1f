#include "study/table/table.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstdint>

#include "base/words.hpp"

namespace gsom::study {

Column Column::of_numbers(std::string name, std::vector<double> numbers) {
  constexpr double largest_exact = 0x1p53;
  Column column{std::move(name), {}, true};
  column.cells.reserve(numbers.size());
  for (const double number : numbers) {
    // A whole number may be an id, which must keep all its digits.
    const bool whole = std::abs(number) <= largest_exact && number == std::floor(number);
    column.cells.push_back(std::isnan(number) ? std::string()
                           : whole            ? std::to_string(static_cast<std::int64_t>(number))
                                              : fmt::format("{}", number));
  }
  column.numbers = std::move(numbers);
  return column;
}

Column Column::of_labels(std::string name, std::span<const int> codes,
                         std::vector<std::string> labels, bool ordered) {
  for (std::string& label : labels) label = std::string(words::trimmed(label));
  Column column{std::move(name), {}};
  column.categorical = true;
  column.cells.reserve(codes.size());
  for (const int code : codes) column.cells.push_back(code < 0 ? std::string() : labels.at(code));
  if (ordered) column.levels = std::move(labels);
  return column;
}

void Column::keep_rows(const std::vector<bool>& kept) {
  keep_where(cells, kept);
  keep_where(typed_cells, kept);
  keep_where(numbers, kept);
  keep_where(upper, kept);
}

}  // namespace gsom::study
