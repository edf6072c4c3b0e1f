#include "jobs/info/column_summaries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "base/words.hpp"
#include "gsom/error.hpp"
#include "study/cells/cell_values.hpp"
#include "study/cells/numbers.hpp"
#include "study/periods/dates.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::jobs {
namespace {

struct ColumnKind {
  std::string kind;
  std::string range{};
};

std::optional<ColumnKind> as_dates(const std::vector<std::string>& values,
                                   const io::TableOptions& format) {
  if (!std::ranges::all_of(values, spells_date)) return std::nullopt;
  const std::vector<study::DateOrder> orders =
      format.date_order ? std::vector{*format.date_order} : study::date_orders_of(values);
  if (orders.size() != 1) return ColumnKind{"dates (give --date-order)"};
  std::vector<study::CalendarTime> times;
  for (const std::string& text : values) {
    if (const auto time = study::parse_date(text, orders[0])) times.push_back(*time);
  }
  if (times.empty()) return std::nullopt;
  const auto [first, last] = std::ranges::minmax(times);
  return ColumnKind{"dates",
                    study::iso_label(first, false) + " to " + study::iso_label(last, false)};
}

std::optional<ColumnKind> as_numbers(const study::Table& table, const study::Column& column,
                                     const io::TableOptions& format) {
  const auto has_leading_zero = [](const std::string& cell) {
    return cell.size() > 1 && cell[0] == '0' && words::all_digits(cell);
  };
  if (std::ranges::any_of(column.cells, has_leading_zero)) return std::nullopt;
  study::DecimalMark mark = study::DecimalMark::point;
  try {
    Notices unsaid;
    const study::Quantity quantity =
        study::sounds_like_population(column.name) ? study::Quantity::population
        : study::sounds_like_count(column.name)    ? study::Quantity::count
                                                   : study::Quantity::measure;
    mark = format.decimal ? *format.decimal
                          : study::decimal_mark_of(table, std::array{&column}, quantity, unsaid);
  } catch (const InputError&) {
    if (study::holds_numbers(column)) return ColumnKind{"numbers (give --decimal)"};
  }
  std::vector<double> numbers;
  int suppressed = 0, other = 0;
  for (int row = 0; row < table.rows(); ++row) {
    const auto cell = study::parse_cell_value(
        column.cells[row], column.is_typed(row) ? study::DecimalMark::point : mark, {});
    if (!cell) {
      ++other;
    } else if (!std::isnan(cell->upper)) {
      ++suppressed;
    } else if (cell->known()) {
      numbers.push_back(cell->value);
    }
  }
  if (numbers.empty() || other >= std::ssize(numbers) + suppressed) return std::nullopt;
  const bool whole =
      std::ranges::all_of(numbers, [](double number) { return number == std::floor(number); });
  const auto [least, most] = std::ranges::minmax(numbers);
  ColumnKind found{whole ? "whole numbers" : "numbers",
                   fmt::format("{0:.{2}g} to {1:.{2}g}", least, most, whole ? 15 : 6)};
  if (suppressed > 0) found.kind += fmt::format(", {} suppressed", suppressed);
  if (other > 0) found.kind += fmt::format(", {} text", other);
  return found;
}

using SummaryLine = std::vector<std::string>;

SummaryLine summary_of(const study::Table& table, const study::Column& column,
                       const io::TableOptions& format) {
  constexpr std::size_t samples = 3;
  std::vector<std::string> values = study::distinct_cells(column);
  std::erase_if(values, study::means_missing);
  std::optional<ColumnKind> kind = values.empty() ? ColumnKind{"empty"} : as_dates(values, format);
  if (!kind) kind = as_numbers(table, column, format);
  if (!kind) kind = {std::ranges::all_of(values, words::all_digits) ? "codes" : "text"};
  const std::size_t different = values.size();
  values.resize(std::min(different, samples));
  return {words::replaced(column.name, "\n", " "),
          kind->kind,
          std::to_string(different),
          std::to_string(std::ranges::count_if(column.cells, study::means_missing)),
          kind->range,
          words::listed(values, samples)};
}

std::vector<std::string> aligned_lines(const std::vector<SummaryLine>& rows, std::size_t columns) {
  constexpr std::size_t widest = 40;  // A longer cell pushes its own line along.
  const auto letters = [](const std::string& text) -> std::size_t {
    return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
  };
  std::vector<std::size_t> widths(columns);
  for (const SummaryLine& row : rows) {
    for (std::size_t i = 0; i < columns && row.size() > 1; ++i)
      widths[i] = std::max(widths[i], std::min(letters(row[i]), widest));
  }
  std::vector<std::string> lines;
  for (const SummaryLine& row : rows) {
    std::string& line = lines.emplace_back();
    for (std::size_t i = 0; i < std::min(columns, row.size()); ++i) {
      line.append("  ").append(row[i]).append(widths[i] - std::min(widths[i], letters(row[i])),
                                              ' ');
    }
    line.erase(line.find_last_not_of(' ') + 1);
  }
  return lines;
}

}  // namespace

bool lists_people(const study::Table& table) {
  static constexpr auto signs = std::to_array<std::string_view>(
      {" patient", " paciente", " case id", " caseid", " case no", " case number", " person id",
       " dob ", " birth", " onset", " surname", " first name", " last name", " address", " age ",
       " sex ", " gender ", " edad ", " sexo "});
  const auto is_personal = [](const study::Column& column) {
    const std::string padded = " " + words::folded(column.name) + " ";
    return std::ranges::any_of(
        signs, [&](std::string_view sign) { return padded.find(sign) != padded.npos; });
  };
  const auto adds_people_up = [&](const study::Column& column) {
    const std::string& name = column.name;
    return (study::sounds_like_count(name) || study::sounds_like_population(name) ||
            study::sounds_like_rate(name)) &&
           !study::sounds_like_id(name) && !is_personal(column) && !study::is_row_counter(column) &&
           study::holds_numbers(column);
  };
  return std::ranges::any_of(table.columns, is_personal) &&
         std::ranges::none_of(table.columns, adds_people_up);
}

bool spells_date(const std::string& text) {
  return study::parse_date(text, study::DateOrder::dmy) ||
         study::parse_date(text, study::DateOrder::mdy);
}

std::vector<std::string> summarise_columns(const study::Table& table,
                                           const io::TableOptions& format) {
  constexpr std::ptrdiff_t longest_run = 12;
  constexpr std::size_t columns_without_values = 4;
  if (table.columns.empty()) return {"  No columns."};
  std::vector<SummaryLine> rows{{"Column", "Kind", "Different", "Blank", "Range", "Samples"}};
  for (auto column = table.columns.begin(); column != table.columns.end(); ++column) {
    rows.push_back(summary_of(table, *column, format));
    const std::ptrdiff_t run =
        std::find_if_not(column, table.columns.end(), is_named_by_date) - column;
    if (run <= longest_run) continue;
    rows.push_back({fmt::format("({} more dates)", run - 2)});
    column += run - 2;
  }
  if (!lists_people(table)) return aligned_lines(rows, rows[0].size());
  std::vector<std::string> lines = aligned_lines(rows, columns_without_values);
  lines.emplace_back("  It looks like a list of people, so no values are shown.");
  return lines;
}

}  // namespace gsom::jobs
