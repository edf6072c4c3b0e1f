#include "study/curve.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

/// Such as 202003 or 20200304, which are not as far apart as they are as numbers.
bool looks_like_date(const std::string& cell) {
  return words::all_digits(cell) && (cell.size() == 6 || cell.size() == 8) &&
         (cell.starts_with("19") || cell.starts_with("20"));
}

[[noreturn]] void fail_for_position(const Table& table, const Column& column, int row) {
  fail(
      "{}, column {}: {} is no position. Each row needs a number or a date; `where` can leave rows "
      "out.",
      place_of_row(table, row), words::shown(column.name), words::shown(column.cells[row]));
}

Positions positions_in(const Source& source, const Column& column, const Spelling& format,
                       Notices& notices) {
  const Table& table = source.table;
  Positions positions{column.name, {}, {}};
  const auto count_of = [&](auto holds) {
    return std::ranges::count_if(source.rows, [&](int row) { return holds(column.cells[row]); });
  };
  const auto rows = std::ssize(source.rows);
  const bool compact = count_of(looks_like_date) == rows;
  if (compact || 2 * count_of(spells_number) <= rows) {
    const PeriodsBySpelling periods = read_periods(table, column, format);
    const auto is_dated = [](const auto& entry) { return entry.second.span.has_value(); };
    const bool dated = !periods.empty() && std::ranges::all_of(periods, is_dated);
    for (const int row : source.rows) {
      if (compact && !dated) break;
      const auto found = periods.find(column.cells[row]);
      if (found == periods.end() || (!dated && found->second.position.size() != 1))
        fail_for_position(table, column, row);
      const Period& period = found->second;
      positions.numbers.push_back(dated && period.span ? period.span->start : period.position[0]);
      if (dated) positions.labels.push_back(period.label);
    }
    if (compact && dated)
      note(notices, "dates", "Read the column {} as dates.", words::shown(column.name));
    if (!positions.numbers.empty()) return positions;
  }
  const Column* const columns[] = {&column};
  const DecimalMark mark = format.decimal
                               ? *format.decimal
                               : decimal_mark_of(table, columns, Quantity::measure, notices);
  for (const int row : source.rows) {
    const std::string& cell = column.cells[row];
    const auto number =
        parse_spelled_number(cell, column.is_typed(row) ? DecimalMark::point : mark);
    if (!number) fail_for_position(table, column, row);
    positions.numbers.push_back(*number);
  }
  return positions;
}

const Column& column_named(Study& study, const std::string& name, const char* given_by,
                           const Spelling& format) {
  return *source_columns(study.sources, name, setting(given_by), format)[0].column;
}

/// A list of cases has no row for a day with none, and the curve must still pass through its zero.
/// The step is the greatest that divides all the gaps.
void add_absent_dates(Signal& signal, Positions& positions, Notices& notices) {
  const std::vector<double> listed = positions.numbers;
  const bool dated = !positions.labels.empty();
  const auto is_whole = [](double at) { return at == std::round(at) && std::abs(at) < 1e15; };
  if (listed.size() < 2 || !std::ranges::all_of(listed, is_whole)) return;
  const bool months = dated && std::ranges::all_of(listed, [](double day) {
                        return time_of_day_number(day).day == 1;
                      });
  constexpr int months_a_year = 12;
  std::vector<std::int64_t> counts;
  for (const double at : listed) {
    const CalendarTime time = months ? time_of_day_number(at) : CalendarTime{};
    counts.push_back(months ? months_a_year * time.year + time.month - 1 : std::llround(at));
  }
  std::int64_t step = 0;
  for (const std::int64_t count : counts) step = std::gcd(step, count - counts[0]);
  const std::int64_t size = (counts.back() - counts[0]) / step + 1;
  if (size == std::ssize(listed)) return;
  if (size > limits::nodes) fail("With its empty positions the curve would have {} values.", size);

  const auto spread = [&]<class Value>(std::vector<Value>& cells, const Value& absent) {
    if (cells.size() != listed.size()) return;
    std::vector<Value> all(size, absent);
    for (std::size_t at = 0; at < cells.size(); ++at)
      all[(counts[at] - counts[0]) / step] = cells[at];
    cells = std::move(all);
  };
  spread(signal.value, 0.0);
  for (auto* cells : {&signal.upper, &signal.population, &signal.expected, &signal.weight})
    spread(*cells, std::nan(""));
  spread(positions.labels, std::string());
  positions.numbers.clear();
  for (std::int64_t at = 0, count = counts[0]; at < size; ++at, count += step) {
    const auto month = std::div(static_cast<int>(count), months_a_year);
    const double number =
        months ? day_number({month.quot, month.rem + 1, 1}) : static_cast<double>(count);
    positions.numbers.push_back(number);
    if (dated && positions.labels[at].empty())
      positions.labels[at] = iso_label(time_of_day_number(number), false);
  }
  note(notices, "absent_dates", "No row has {} of the {} positions, which count as zero.",
       size - std::ssize(listed), size);
}

/// The curve as one area's periods, which is how a study adds rows up.
Positions read_as_periods(Study& study, const std::string& column, Request& request,
                          Notices& notices) {
  Source& source = study.sources[0];
  study.ids = numbered_ids(1);
  for (const int row : source.rows) source.area_of[row] = 0;
  read_signal(study, request, notices);
  if (study.times.empty())
    fail("{}: the column {} holds neither dates nor numbers.", source.table.source,
         words::shown(column));
  Positions positions{column, std::move(study.times), std::exchange(study.periods, {})};
  const auto is_itself = [](double number, const std::string& label) {
    return parse_spelled_number(label, DecimalMark::point) == number;
  };
  if (std::ranges::equal(positions.numbers, positions.labels, is_itself)) positions.labels.clear();
  Signal& signal = study.signal;
  if (request.absent_is_zero() && !request.cumulative) add_absent_dates(signal, positions, notices);
  signal.periods = 1;
  for (auto* cells : {&signal.population, &signal.expected, &signal.weight}) {
    if (cells->size() == 1) cells->assign(signal.value.size(), cells->front());
  }
  study.ids = numbered_ids(static_cast<int>(signal.value.size()));
  study.value_origins = study.companion_origins = {};
  return positions;
}

}  // namespace

Positions read_curve(Study& study, const std::string& column, Request request, Notices& notices) {
  Source& source = study.sources.at(0);
  source.area_of.assign(source.table.rows(), -1);
  source.join.source = source.table.source;
  if (source.rows.empty()) fail("{} has no rows.", source.table.source);
  if (!request.time.empty()) return read_as_periods(study, column, request, notices);

  const Column& of_positions = column_named(study, column, "positions", request.format);
  Positions positions = positions_in(source, of_positions, request.format, notices);
  study.ids = numbered_ids(static_cast<int>(source.rows.size()));
  const Column* key =
      source.key.empty() ? nullptr : &column_named(study, source.key, "key", request.format);
  for (int area = 0; const int row : source.rows) {
    if (key != nullptr) study.ids[area] = key->cells[row];
    source.area_of[row] = area++;
  }
  source.join.matched = static_cast<int>(source.rows.size());
  read_signal(study, request, notices);
  return positions;
}

}  // namespace gsom::study
