// Spells periods that are spread over several columns as read_periods() expects one.

#include <algorithm>

#include "base/words.hpp"
#include "study/cells/cell_values.hpp"
#include "study/messages.hpp"
#include "study/periods/periods.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

/// The number in "7", "07", "7.0" or "W07", or that of a month's name.
std::optional<int> number_in_part(std::string_view cell) {
  if (cell.ends_with(".0")) cell.remove_suffix(2);
  const std::string_view digits =
      cell.substr(std::min(cell.find_first_of("0123456789"), cell.size()));
  if (words::all_digits(digits) && digits.size() <= 4) return std::stoi(std::string(digits));
  const int month = month_called(words::folded(cell));
  return month > 0 ? std::optional(month) : std::nullopt;
}

/// What a column's cells show it to be.
struct PeriodPart {
  const Column* column;
  int highest = 0;
  bool numbered = false;  ///< Most of its cells have a number_in_part().
  std::optional<TimeUnit> unit{};

  explicit PeriodPart(const Column* part) : column(part), unit(unit_named_in(part->name)) {
    std::vector<std::string> cells = distinct_cells(*part);
    std::erase_if(cells, means_missing);
    std::size_t read = 0;
    for (const std::string& cell : cells) {
      const auto number = number_in_part(cell);
      if (!number) continue;
      highest = std::max(highest, *number);
      if (++read > 1 || words::is_digit(cell[0])) continue;
      const auto own =
          month_called(words::folded(cell)) > 0 ? TimeUnit::month : unit_named_in(cell);
      if (own) unit = own;
    }
    numbered = read > 0 && 2 * read >= cells.size();
  }

  bool is_year() const { return numbered && highest >= 1800 && highest < 2200; }
};

/// `parts` are a year and what divides it.
std::optional<std::string> calendar_spelling(const std::vector<PeriodPart>& parts, int row) {
  std::vector<int> numbers;
  for (const PeriodPart& part : parts) {
    const auto number = number_in_part(part.column->cells[row]);
    if (!number) return std::nullopt;
    numbers.push_back(*number);
  }
  if (numbers.size() == 3) return fmt::format("{}-{:02}-{:02}", numbers[0], numbers[1], numbers[2]);
  const PeriodPart& within = parts[1];
  if (within.unit == TimeUnit::quarter) return fmt::format("{}-Q{}", numbers[0], numbers[1]);
  const bool weeks = within.unit == TimeUnit::week;
  return fmt::format("{}-{}{:02}", numbers[0], weeks ? "W" : "", numbers[1]);
}

}  // namespace

Column compound_periods(const Table& table, const std::vector<const Column*>& columns,
                        const std::string& name) {
  std::vector<PeriodPart> parts(columns.begin(), columns.end());
  const bool in_calendar = parts.size() <= 3 && std::ranges::all_of(parts, &PeriodPart::numbered) &&
                           std::ranges::count_if(parts, &PeriodPart::is_year) == 1;
  if (in_calendar) {
    const auto length = [](const PeriodPart& part) {
      return part.is_year() ? 2 : part.unit == TimeUnit::month ? 1 : 0;
    };
    std::ranges::stable_sort(parts, std::greater(), length);
  } else if (parts.back().unit == TimeUnit::week && !parts[0].numbered) {
    fail(
        "{}: the column {} does not hold years, so it does not say in which year each {} lies. "
        "Keep one season with `where` and give `time={}`, or add a column of years.",
        table.source, words::shown(parts[0].column->name), words::shown(parts.back().column->name),
        parts.back().column->name);
  }
  Column compound{name, {}};
  compound.cells.reserve(table.rows());
  for (int row = 0; row < table.rows(); ++row) {
    std::string cell = in_calendar ? calendar_spelling(parts, row).value_or("") : "";
    const auto is_blank = [&](const Column* part) { return means_missing(part->cells[row]); };
    if (cell.empty() && std::ranges::none_of(columns, is_blank)) {
      for (const Column* part : columns) cell += (cell.empty() ? "" : " ") + part->cells[row];
    }
    compound.cells.push_back(std::move(cell));
  }
  return compound;
}

}  // namespace gsom::study
