#include "study/signal/cell_reader.hpp"

#include <cmath>
#include <utility>

#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {

std::string CellOrigin::place() const {
  return fmt::format("{}, column {}", place_of_row(source->table, row), words::shown(column->name));
}

CellOrigins::CellOrigins(const std::vector<TimedColumn>& columns, std::size_t cells)
    : cells_(cells, {-1, 0}) {
  for (const TimedColumn& timed : columns) columns_.push_back({timed.source, timed.column});
}

CellOrigin CellOrigins::operator[](std::size_t at) const {
  const auto [column, row] = cells_[at];
  return column < 0 ? CellOrigin{}
                    : CellOrigin{columns_[column].source, columns_[column].column, row};
}

CellOrigins CellOrigins::picked(const std::vector<std::size_t>& positions) const {
  CellOrigins some;
  some.columns_ = columns_;
  some.cells_.reserve(positions.size());
  for (const std::size_t at : positions)
    some.cells_.push_back(at < size() ? cells_[at] : std::pair(-1, 0));
  return some;
}

CellReader::CellReader(const std::vector<TimedColumn>& columns, Quantity quantity, CellCodes codes,
                       const Spelling& format, Notices& notices)
    : quantity_(quantity), codes_(std::move(codes)) {
  std::map<const Source*, std::vector<const Column*>> by_source;
  for (const TimedColumn& timed : columns) by_source[timed.source].push_back(timed.column);
  for (const auto& [source, own] : by_source) {
    marks_[source] =
        format.decimal ? *format.decimal : decimal_mark_of(source->table, own, quantity, notices);
  }
}

void CellReader::settle_small_counts(const std::vector<TimedColumn>& columns, Notices& notices) {
  // All of a table's rows show its publisher's habit, also those that are not used.
  const auto first_cell = [&](const Source* source, bool among_numbers, const auto& fits) {
    for (const TimedColumn& timed : columns) {
      if (timed.source != source || (timed.column->typed_number && !among_numbers)) continue;
      const std::vector<std::string>& cells = timed.column->cells;
      for (int row = 0; row < std::ssize(cells); ++row) {
        if (fits(cells[row]) && !is_declared(cells[row], codes_))
          return CellOrigin{source, timed.column, row};
      }
    }
    return CellOrigin{};
  };
  for (const auto& entry : marks_) {
    const auto most_of = [&](const std::string& text) {
      return most_of_small_count(text, entry.second).value_or(0);
    };
    const CellOrigin small =
        first_cell(entry.first, false, [&](auto& text) { return most_of(text) > 0; });
    if (small.source == nullptr) continue;
    const auto is_zero = [&](auto& text) { return parse_spelled_number(text, entry.second) == 0; };
    const bool zeros = first_cell(entry.first, true, is_zero).source != nullptr;
    if (zeros) showing_zeros_.insert(entry.first);
    const double most = most_of(small.text());
    note(notices, "small_counts",
         "{}: took {} as {} to {}, since the table shows {}. If that is wrong, give "
         "`suppressed={}`.",
         small.place(), words::shown(small.text()), zeros ? 1 : 0, most,
         zeros ? "its zeros" : "no zero",
         words::shown(fmt::format("{}={}-{}", small.text(), zeros ? 0 : 1, most)));
  }
}

std::optional<CellValue> CellReader::parse(const CellOrigin& origin) const {
  const Column& column = *origin.column;
  const bool any_code = !codes_.missing.empty() || !codes_.suppressed.empty();
  if (!column.numbers.empty() && !(any_code && is_declared(origin.text(), codes_))) {
    CellValue held{column.numbers[origin.row]};
    if (held.known() && !column.upper.empty()) held.upper = column.upper[origin.row];
    return std::isinf(held.value) ? std::nullopt : std::optional(held);
  }
  const DecimalMark mark =
      column.is_typed(origin.row) ? DecimalMark::point : marks_.at(origin.source);
  std::optional<CellValue> cell = parse_cell_value(origin.text(), mark, codes_);
  if (cell && cell->upper > 0 && showing_zeros_.contains(origin.source) &&
      most_of_small_count(origin.text(), mark) && !is_declared(origin.text(), codes_)) {
    cell->value = 1;
  }
  return cell;
}

CellValue CellReader::read(const CellOrigin& origin, const std::string& id) const {
  const auto cell = parse(origin);
  if (!cell) {
    fail(
        "{}: {} is not a number (area {}). If it is a code, declare it with `missing=CODE` or "
        "`suppressed=CODE=LO-HI`.",
        origin.place(), words::shown(origin.text()), words::shown(id));
  }
  const bool percent = origin.text().ends_with('%') || origin.text().ends_with("％");
  if (percent && cell->known() && quantity_ != Quantity::measure) {
    fail("{}: {} has a percent sign, so it is not a number of {}. {}", origin.place(),
         words::shown(origin.text()), quantity_ == Quantity::count ? "cases" : "people",
         quantity_ == Quantity::count
             ? marked("Give the column of counts as `value`. To smooth the percentages themselves, "
                      "give `loss=gaussian`, with `weight` in place of `population`.")
             : marked("Give the column of people at risk as `population`."));
  }
  return *cell;
}

bool same_cell_value(const CellValue& a, const CellValue& b) {
  const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
  return same(a.value, b.value) && same(a.upper, b.upper);
}

}  // namespace gsom::study
