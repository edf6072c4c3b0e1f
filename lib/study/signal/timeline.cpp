#include "study/signal/timeline.hpp"

#include <algorithm>
#include <functional>
#include <unordered_set>

#include "base/words.hpp"
#include "study/join/key_columns.hpp"
#include "study/messages.hpp"
#include "study/periods/period_order.hpp"
#include "study/periods/periods.hpp"
#include "study/signal/doubtful_periods.hpp"
#include "study/signal/row_strata.hpp"
#include "study/sums/strata.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

std::unordered_map<std::string, int> index_of_labels(const std::vector<Period>& periods) {
  std::unordered_map<std::string, int> index;
  for (int i = 0; i < periods.size(); ++i) index.emplace(periods[i].label, i);
  return index;
}

double middle_day_of(const Period& date) {
  const TimeSpan span = date.span.value_or(TimeSpan{});
  return (span.start + span.end) / 2;
}

/// The dates of one table's rows.
struct DatedRows {
  DatedRows(const Source& dated, const Request& request)
      : source(&dated), time(find_table_column(dated.table, request.time, request.format)) {
    if (time == nullptr) fail_for_column({&dated.table}, request.time, setting("time"));
    periods = read_periods(dated.table, *time, request.format);
  }

  const Source* source;
  const Column* time;
  PeriodsBySpelling periods;

  /// For each row, what `index` has for the label that `label_of` gives its period; else -1.
  template <class LabelOf>
  std::vector<int> positions(const std::unordered_map<std::string, int>& index,
                             const LabelOf& label_of) const {
    std::unordered_map<std::string_view, int> of_spelling;
    for (const auto& [spelling, period] : periods) {
      if (const auto found = index.find(label_of(period)); found != index.end())
        of_spelling.emplace(spelling, found->second);
    }
    std::vector<int> of_row;
    of_row.reserve(time->cells.size());
    for (const std::string& spelling : time->cells) {
      const auto found = of_spelling.find(spelling);
      of_row.push_back(found != of_spelling.end() ? found->second : -1);
    }
    return of_row;
  }
};

/// Adds the dates of the rows that have an area, in the order in which they first come.
void add_dates_in_use(const DatedRows& rows, const Request& request, std::vector<Period>& used,
                      Notices& notices) {
  const Source& source = *rows.source;
  const Table& table = source.table;
  const bool confidential = request.format.confidential;
  std::unordered_set<std::string_view> seen;
  std::size_t undated = 0;
  for (const int row : source.rows) {
    const std::string& spelling = rows.time->cells[row];
    if (source.area_of[row] < 0) continue;
    const bool unread = !seen.contains(spelling);
    if (unread && ((request.count_rows && means_missing(spelling)) ||
                   is_missing_code_of_periods(spelling, request.format))) {
      undated += source.copies_of(row);
      continue;
    }
    if (!unread) continue;
    seen.insert(spelling);
    if (!rows.periods.contains(spelling)) {
      fail(
          "{}: {} in the column {} is not a date or period like the others. Correct it, or keep "
          "other rows with `where`.",
          place_of_row(table, row), confidential ? "the cell" : words::shown(spelling),
          words::shown(rows.time->name));
    }
    used.push_back(rows.periods.at(spelling));
    const bool serial = parse_serial_date(spelling).has_value();
    if (used.size() > 1 || !used[0].is_date || !(serial || parse_epoch_time(spelling))) continue;
    const char* kind = serial ? "a spreadsheet's number" : "the time since 1970 (UTC)";
    if (confidential) {
      note(notices, "numbered_dates", "{}: read each date as {}.", table.source, kind);
    } else {
      note(notices, "numbered_dates", "{}: read {} as {} for {}.", place_of_row(table, row),
           spelling, kind, used[0].label);
    }
  }
  if (undated == 0) return;
  warn(notices, "undated_rows", "{}: left out {} with no {}.", table.source,
       words::counted(undated, "row"), words::shown(rows.time->name));
}

/// A column of ids or counts gives nearly every row a period of its own, and nearly all cells none.
void refuse_wrong_time_column(const std::vector<DatedRows>& tables, const std::vector<Period>& used,
                              int areas, const Request& request) {
  constexpr double many_periods = 200, many_cells = 1e6, sparse = 50;
  if (request.period || used.empty()) return;
  double rows = 0;
  for (const DatedRows& dated : tables) {
    for (const int row : dated.source->rows)
      rows += dated.source->area_of[row] >= 0 ? dated.source->copies_of(row) : 0;
  }
  const auto periods = static_cast<double>(used.size());
  const bool own_periods = 2 * periods > rows;
  const bool in_calendar = used[0].span.has_value();
  const bool large = periods > many_periods && periods * areas > many_cells;
  const bool wasteful = large && periods * areas > sparse * rows && (own_periods || !in_calendar);
  // The labels would go into the output, and may be the cases' names.
  const bool personal = request.count_rows && own_periods && used[0].position.empty();
  if (!wasteful && !personal) return;
  fail(
      "{}: `time={}` has {} different values in {} rows, which would make as many periods for each "
      "of {} areas, nearly all empty. {}",
      tables[0].source->table.source, words::shown(tables[0].time->name), used.size(), rows, areas,
      in_calendar
          ? marked("Add the rows into longer ones with `period=week`, month, quarter or year.")
          : "It does not look like a column of periods; name another.");
}

/// Whether every area's own rows come in the order `Compare` of their numbers. Then a table's first
/// periods come in another order only because some rows are absent.
template <class Compare>
bool each_area_runs(const std::vector<DatedRows>& tables, int areas) {
  std::vector<std::vector<double>> met(areas);
  for (const DatedRows& dated : tables) {
    for (const int row : dated.source->rows) {
      const int area = dated.source->area_of[row];
      const auto period = dated.periods.find(dated.time->cells[row]);
      if (area < 0 || period == dated.periods.end()) continue;
      const double number = period->second.position[0];
      if (std::ranges::count(met[area], number) > 0) continue;
      if (!met[area].empty() && !Compare()(met[area].back(), number)) return false;
      met[area].push_back(number);
    }
  }
  return true;
}

Timeline long_timeline(const std::vector<SourceColumn>& values, int areas, const Request& request,
                       Notices& notices) {
  std::vector<DatedRows> tables;
  std::vector<Period> used;
  for (const SourceColumn& value : values)
    add_dates_in_use(tables.emplace_back(*value.source, request), request, used, notices);
  if (used.empty()) {
    fail("{}: no row has a period in the column {}.", values[0].source->table.source,
         words::shown(tables[0].time->name));
  }
  refuse_wrong_time_column(tables, used, areas, request);
  const auto may_be_week = [](const Period& one) {
    return !one.span && one.position.size() == 1 && one.position[0] <= 53;
  };
  if (used.size() <= 54 * tables.size() && std::ranges::all_of(used, may_be_week) &&
      (each_area_runs<std::less<>>(tables, areas) ||
       each_area_runs<std::greater<>>(tables, areas))) {
    std::ranges::stable_sort(used, {}, &Period::position);
  }

  Timeline timeline;
  timeline.dates = in_order_of_time(used, !request.period, notices);
  if (timeline.dates.size() > 1 && used[0].position.empty()) {
    std::vector<std::string> labels;
    labels.reserve(timeline.dates.size());
    for (const Period& date : timeline.dates) labels.push_back(date.label);
    warn(notices, "unordered_periods",
         "The periods are not dates or numbers, so they keep the order of the rows: {}.",
         words::listed(labels));
  }
  const auto index = index_of_labels(timeline.dates);
  for (std::size_t i = 0; i < values.size(); ++i) {
    timeline.values.push_back(
        {values[i], 0, tables[i].positions(index, [](const Period& date) { return date.label; })});
  }
  check_week_numbers(timeline.dates, notices);
  check_stray_dates(timeline, request, notices);

  return timeline;
}

/// Headers that are not dates keep their order, unless they are years or weeks that run backwards.
std::vector<Period> periods_of_headers(std::span<const Column> columns, const Table& table,
                                       const Spelling& format) {
  std::vector<std::string> headers;
  for (const Column& column : columns) headers.push_back(column.name);
  for (const std::string& header : headers) {
    if (!is_total_label(header, headers)) continue;
    fail(
        "{}: the column {} lies within `time_columns`, but is named as a total is. Give a range "
        "without it, or move it.",
        table.source, words::shown(header));
  }
  const auto read = read_periods(headers, {table.source + ", header", "", format.date_order});
  std::vector<Period> periods;
  for (const std::string& header : headers) {
    periods.push_back(read.contains(header) ? read.at(header) : Period{});
    periods.back().label = header;
  }
  if (std::ranges::all_of(periods, [](const Period& one) { return one.span.has_value(); }))
    return periods;
  for (Period& period : periods) period = {period.label, {}};
  return periods;
}

Timeline wide_timeline(std::vector<Source>& sources, const Request& request, Notices& notices) {
  Timeline timeline;
  std::vector<Period> used;
  for (const SourceColumn& named : source_columns(sources, request.first_time_column,
                                                  setting("time_columns"), request.format)) {
    Source* source = named.source;
    const Table& table = source->table;
    const std::span<const Column> range = time_columns_of(table, *named.column, request);
    const Column* first = &range.front();
    const Column* last = &range.back();
    std::vector<std::string> headers;
    headers.reserve(table.columns.size());
    for (const Column& column : table.columns) headers.push_back(column.name);
    const auto periods =
        read_periods(headers, {table.source + ", header", "", request.format.date_order});
    const auto is_date = [&](const Column& column) {
      return periods.contains(column.name) && periods.at(column.name).is_date;
    };
    const bool dates = is_date(*first) && is_date(*last);
    if (dates && request.cumulative && first != table.columns.data() && is_date(first[-1]) &&
        periods.at(first[-1].name).position <
            std::min(periods.at(first->name).position, periods.at(last->name).position)) {
      --first;
      timeline.starts_early = true;
    }
    const std::vector<Period> undated =
        dates ? std::vector<Period>{} : periods_of_headers(range, table, request.format);
    for (const Column* column = first; column <= last; ++column) {
      if (dates && !is_date(*column)) {
        fail("{}: the column {} lies within `time_columns` but is not a date.", table.source,
             words::shown(column->name));
      }
      used.push_back(dates ? periods.at(column->name) : undated.at(column - first));
      timeline.values.push_back({{source, column}});
    }
  }
  timeline.dates = in_order_of_time(used, !request.period, notices);
  const auto index = index_of_labels(timeline.dates);
  for (std::size_t i = 0; i < used.size(); ++i) timeline.values[i].date = index.at(used[i].label);
  return timeline;
}

/// For values that have a column for each period, under labels that are known already.
Timeline spread_timeline(const std::vector<SourceColumn>& values, const Request& request,
                         Notices& notices) {
  Timeline timeline;
  for (const SourceColumn& value : values) timeline.values.push_back({value});
  const PeriodsBySpelling periods = periods_of_parts(timeline.values, request);
  for (const SourceColumn& value : values) timeline.dates.push_back(periods.at(value.label));
  // The user's own list keeps its order.
  if (request.listed_periods.empty() || request.period)
    timeline.dates = in_order_of_time(timeline.dates, !request.period, notices);
  const auto index = index_of_labels(timeline.dates);
  for (TimedColumn& value : timeline.values) value.date = index.at(periods.at(value.label).label);
  return timeline;
}

/// Makes the periods of `period`, with none skipped from the first date to the last.
void add_dates_into(TimeUnit unit, std::optional<WeekStart> start, Timeline& timeline,
                    Notices& notices) {
  const std::size_t first = timeline.starts_early ? 1 : 0;
  if (timeline.starts_early) {
    timeline.periods.push_back(timeline.dates[0]);
    timeline.period_of_date.push_back(0);
  }
  const auto span_of_last = [&] { return timeline.periods.back().span.value_or(TimeSpan{}); };
  std::size_t empty = 0;
  for (std::size_t at = first; at < timeline.dates.size(); ++at) {
    const Period& date = timeline.dates[at];
    if (!date.span) {
      fail(
          "`period` needs dates, but the periods are not: give a column of dates, or one with "
          "their years too, as in `time=year+week`.");
    }
    if (at == first) timeline.periods.push_back(period_holding(middle_day_of(date), unit, start));
    for (int step = 0; middle_day_of(date) >= span_of_last().end; ++step) {
      timeline.periods.push_back(period_holding(span_of_last().end, unit, start));
      empty += step > 0 ? 1 : 0;
    }
    if (date.span->end - date.span->start > span_of_last().end - span_of_last().start + 1)
      fail("`period` is shorter than the table's own periods, such as {}. Give a longer one.",
           date.label);
    timeline.period_of_date.push_back(static_cast<int>(timeline.periods.size()) - 1);
  }
  if (2 * empty > timeline.periods.size() && empty > 20) {
    warn(notices, "empty_periods",
         "{} of the {} periods from {} to {} have no row. If a date is mistyped, leave it out with "
         "`where`.",
         empty, timeline.periods.size(), timeline.periods[first].label,
         timeline.periods.back().label);
  }
}

}  // namespace

std::string period_label_of(const Period& date, const Request& request) {
  if (!request.period || !date.span) return date.label;
  return period_holding(middle_day_of(date), *request.period, request.format.week_start).label;
}

PeriodsBySpelling periods_of_parts(const std::vector<TimedColumn>& columns,
                                   const Request& request) {
  std::vector<std::string> labels;
  for (const TimedColumn& timed : columns) {
    if (timed.is_one_period()) labels.push_back(timed.label);
  }
  if (labels.empty()) return {};
  const bool listed = !request.listed_periods.empty() && !request.period;
  PeriodsBySpelling periods;
  try {
    periods = read_periods(labels, {columns[0].source->table.source + ", header", request.time,
                                    request.format.date_order});
  } catch (const InputError&) {
    if (!listed) throw;  // A list needs no dates to be in order.
  }
  for (const std::string& label : labels) {
    if (Period& period = periods[label]; listed || period.label.empty()) period.label = label;
  }
  return periods;
}

std::vector<int> periods_of_rows(const Source& source, const std::vector<std::string>& labels,
                                 const Request& request) {
  if (find_table_column(source.table, request.time, request.format) == nullptr) return {};
  std::unordered_map<std::string, int> index;
  for (int i = 0; i < labels.size(); ++i) index.emplace(labels[i], i);
  return DatedRows(source, request).positions(index, [&](const Period& date) {
    return period_label_of(date, request);
  });
}

Timeline read_timeline(std::vector<Source>& sources, int areas, const Request& request,
                       Notices& notices) {
  Timeline timeline;
  const std::vector<SourceColumn> values =
      request.first_time_column.empty() ? with_strata(value_columns(sources, request), request)
                                        : std::vector<SourceColumn>();
  if (values.empty()) {
    timeline = wide_timeline(sources, request, notices);
  } else if (TimedColumn{values[0]}.is_one_period()) {
    timeline = spread_timeline(values, request, notices);
  } else if (!request.time.empty()) {
    timeline = long_timeline(values, areas, request, notices);
  } else {
    for (const SourceColumn& value : values) timeline.values.push_back({value});
  }
  if (request.period) {
    add_dates_into(*request.period, request.format.week_start, timeline, notices);
  } else {
    timeline.periods = timeline.dates;
  }
  return timeline;
}

}  // namespace gsom::study
