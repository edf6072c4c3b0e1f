#include "view/theme/listings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "view/theme/derived.hpp"
#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

constexpr std::string_view no_number = "–";

std::string chance_text(double chance) {
  constexpr double least = 1e-4;
  return chance < least ? "under " + number_text(least) : number_text(chance);
}

/// The decimals that give a column's middling number three or four digits, so that its points
/// line up.
int decimals_for(std::vector<double> numbers) {
  std::erase_if(numbers, [](double number) { return !std::isfinite(number) || number == 0; });
  if (std::ranges::all_of(numbers, [](double number) { return number == std::round(number); }))
    return 0;
  for (double& number : numbers) number = std::abs(number);
  std::ranges::sort(numbers);
  const int power = static_cast<int>(std::floor(std::log10(numbers[numbers.size() / 2])));
  return std::clamp(2 - power, 0, 6);
}

std::string fixed_text(double number, int decimals) {
  const std::string digits = fmt::format("{:.{}f}", std::abs(number), decimals);
  std::string text = digits;
  for (auto at = std::min(digits.find('.'), digits.size()); at > 3; at -= 3)
    text.insert(at - 3, ",");
  return (number < 0 ? "−" : "") + text;
}

std::vector<std::string> number_cells(const Listing::Column& column) {
  const bool of_chances = column.name == "p_value" || column.name == "surprise";
  const bool of_shares =
      column.name.ends_with("coverage") || column.name == "covered" || column.name == "nominal";
  // Models' scores often differ only in their fourth digit.
  const bool of_scores = column.name == "deviance" || column.name.ends_with("log_score");
  const int decimals = decimals_for(column.numbers) + (of_scores ? 1 : 0);
  std::vector<std::string> cells;
  cells.reserve(column.numbers.size());
  for (const double number : column.numbers) {
    cells.push_back(!std::isfinite(number) ? std::string(no_number)
                    : of_chances           ? chance_text(number)
                    : of_shares            ? fixed_text(100 * number, 1) + " %"
                                           : fixed_text(number, decimals));
  }
  return cells;
}

}  // namespace

const Listing* find_listing(const ResultTable& table, std::string_view name) {
  const auto found = std::ranges::find(table.listings, name, &Listing::name);
  return found == table.listings.end() ? nullptr : &*found;
}

std::vector<PrintedColumn> printed(const Listing& listing, const ResultTable& table) {
  std::vector<PrintedColumn> columns;
  for (const Listing::Column& column : listing.columns) {
    const bool is_text = !column.texts.empty();
    std::vector<std::string> cells = is_text ? column.texts : number_cells(column);
    const auto is_blank = [](const std::string& cell) { return cell.empty() || cell == no_number; };
    if (std::ranges::all_of(cells, is_blank)) continue;
    columns.push_back({column.name, column.label, std::move(cells), is_text});
    if (listing.name != "clusters" || column.name != "p_value") continue;
    PrintedColumn verdicts{"significant", "Significant", {}, true};
    for (const double p_value : column.numbers)
      verdicts.cells.emplace_back(derived::is_significant(p_value, table) ? "yes" : "no");
    columns.push_back(std::move(verdicts));
  }
  return columns;
}

}  // namespace gsom::view
