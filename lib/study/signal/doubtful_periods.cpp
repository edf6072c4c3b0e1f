#include "study/signal/doubtful_periods.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

TimeSpan days_of(const Period& period) { return period.span.value_or(TimeSpan{}); }

std::string date_of_day(double day) { return iso_label(time_of_day_number(day), false); }

/// From Monday, which is 0.
int weekday_of(double day) { return static_cast<int>(day + 3 - 7 * std::floor((day + 3) / 7)); }

template <class Number>
Number median_of(std::vector<Number> numbers) {
  std::ranges::nth_element(numbers, numbers.begin() + numbers.size() / 2);
  return numbers[numbers.size() / 2];
}

/// How many dates a period would have, if the table kept to its own step.
class TableStep {
 public:
  /// At least two days, in order.
  explicit TableStep(const std::vector<double>& days) {
    std::vector<double> gaps;
    for (std::size_t at = 1; at < days.size(); ++at) gaps.push_back(days[at] - days[at - 1]);
    step_ = median_of(gaps);
    // A weekday that comes round twice with no row is one on which nothing is reported.
    reported_.fill(days.back() - days.front() < 11);
    for (const double day : days) reported_.at(weekday_of(day)) = true;
  }

  bool is_daily() const { return step_ < 7; }

  /// `one` is a day of the period that has rows.
  int dates_in(const TimeSpan& period, double one) const {
    constexpr double shortest_month = 28;
    if (step_ >= shortest_month)
      return static_cast<int>(std::round((period.end - period.start) / step_));
    int dates = 0;
    for (int day = static_cast<int>(period.start); day < period.end; ++day)
      dates +=
          (is_daily() ? reported_.at(weekday_of(day)) : std::fmod(day - one, step_) == 0) ? 1 : 0;
    return dates;
  }

 private:
  double step_;
  std::array<bool, 7> reported_{};
};

struct ShortPeriod {
  std::size_t period;
  int dates, due;
};

std::vector<ShortPeriod> short_periods(const std::vector<double>& days, const TableStep& step,
                                       const Timeline& timeline) {
  std::vector<ShortPeriod> all;
  std::vector<int> counts;
  for (std::size_t at = timeline.starts_early ? 1 : 0; at < timeline.periods.size(); ++at) {
    const TimeSpan span = days_of(timeline.periods[at]);
    const auto first = std::ranges::lower_bound(days, span.start);
    const auto dates = static_cast<int>(std::ranges::lower_bound(days, span.end) - first);
    if (dates == 0) continue;
    all.push_back({at, dates, step.dates_in(span, *first)});
    counts.push_back(dates);
  }
  const auto is_whole = [](const ShortPeriod& one) { return one.dates >= one.due; };
  // A table with no step of its own is judged by what its periods usually have.
  if (all.size() > 3 && 3 * std::ranges::count_if(all, is_whole) < std::ssize(all)) {
    const int usual = median_of(counts);
    for (ShortPeriod& one : all) one.due = 3 * one.dates < 2 * usual ? usual : 0;
  }
  std::erase_if(all, is_whole);
  return all;
}

std::string cure_for_short_ends(const std::vector<ShortPeriod>& found,
                                const std::vector<double>& days, const Timeline& timeline,
                                const Request& request) {
  constexpr int saturday = 5, sunday = 6;
  if (request.period == TimeUnit::week && !request.format.week_start &&
      weekday_of(days.front()) == sunday && weekday_of(days.back()) == saturday)
    return marked("If the table's weeks start on Sunday, give `week_start=sunday`.");
  if (request.time.empty()) return marked("Choose whole periods with `time_columns`.");
  std::string flags;
  const auto keep = [&](const char* sign, double day) {
    flags += marked(" `where={}`", words::shown(request.time + sign + date_of_day(day)));
  };
  if (timeline.periods.size() == 1) return "";
  if (found.front().period == 0) keep(">=", days_of(timeline.periods.front()).end);
  if (found.back().period + 1 == timeline.periods.size())
    keep("<", days_of(timeline.periods.back()).start);
  return flags.empty() ? marked("If no row means no cases, give `absent=zero`.")
                       : fmt::format("To leave out such a period at an end, give{}.", flags);
}

void note_short_periods(const Timeline& timeline, const Request& request, Notices& notices) {
  constexpr std::size_t most_named = 6;
  std::set<double> distinct;
  for (const Period& date : timeline.dates)
    distinct.insert(std::floor((days_of(date).start + days_of(date).end) / 2));
  for (const TimedColumn& timed : timeline.values)
    distinct.insert(timed.source->days.begin(), timed.source->days.end());
  if (distinct.size() < 2) return;
  const std::vector<double> days(distinct.begin(), distinct.end());
  const TableStep step(days);
  std::vector<ShortPeriod> found = short_periods(days, step, timeline);
  // A running total makes up for the dates before it, but not for those after the last.
  if (request.cumulative) {
    std::erase_if(found, [&](const ShortPeriod& one) {
      const TimeSpan rest{days.back() + 1, days_of(timeline.periods.back()).end};
      return one.period + 1 < timeline.periods.size() || step.dates_in(rest, days.back()) == 0;
    });
  }
  if (found.empty()) return;
  std::vector<std::string> named;
  for (const ShortPeriod& one : found) {
    if (named.size() + 1 >= most_named && &one != &found.back()) continue;
    named.push_back(fmt::format("{} has {} of {}", timeline.periods[one.period].label,
                                words::counted(one.dates, step.is_daily() ? "day" : "date"),
                                one.due));
  }
  notices.push_back(
      {"short_period",
       fmt::format("Found {} with dates missing, whose sums will look like falls: {}.",
                   words::counted(found.size(), "period"), fmt::join(named, ", ")),
       cure_for_short_ends(found, days, timeline, request)});
}

/// Where nearly every area has a row for each date, one that lacks some has too small a sum.
void note_short_areas(const CellTable& values, const Timeline& timeline, Notices& notices) {
  const std::size_t periods = timeline.periods.size();
  std::vector<int> due(periods), dates(periods * values.areas);
  for (int date = 0; date < values.periods; ++date) {
    const std::size_t period = timeline.period_of_date[date];
    int reporting = 0;
    for (int area = 0; area < values.areas; ++area) {
      int stratum = 0;
      while (stratum < values.strata && !values.has_row[values.at(area, stratum, date)]) ++stratum;
      if (stratum == values.strata) continue;
      ++dates[period * values.areas + area];
      ++reporting;
    }
    due[period] += reporting > 0 ? 1 : 0;
  }
  std::set<int> areas;
  std::size_t whole = 0, partial = 0, first = 0;
  for (std::size_t at = 0; at < dates.size(); ++at) {
    if (dates[at] == due[at / values.areas]) {
      ++whole;
    } else if (dates[at] > 0) {
      if (partial++ == 0) first = at;
      areas.insert(static_cast<int>(at % values.areas));
    }
  }
  if (partial == 0 || partial > whole) return;
  const std::vector<int> listed(areas.begin(), areas.end());
  notices.push_back(
      {"short_sums",
       fmt::format(
           "Found {} over fewer dates than other areas have, in {}. The first is the area {} "
           "in {}, with {} of {}.",
           words::counted(partial, "sum"), area_list(listed, 5),
           area_mark(static_cast<int>(first % values.areas)),
           timeline.periods[first / values.areas].label, words::counted(dates[first], "date"),
           due[first / values.areas]),
       marked("If no row means no cases, give `absent=zero`. Else add the rows with blank counts, "
              "which make their sums missing."),
       listed});
}

}  // namespace

void check_week_numbers(const std::vector<Period>& dates, Notices& notices) {
  constexpr double half_a_year = 182;
  const auto far_apart = [&](std::size_t later) {
    return later > 0 && later < dates.size() &&
           days_of(dates[later]).start - days_of(dates[later - 1]).start > half_a_year;
  };
  const auto has = [&](int year, int week) {
    return std::ranges::count(dates, std::vector<double>{1.0 * year, 1.0 * week},
                              &Period::position) > 0;
  };
  for (std::size_t at = 0; at < dates.size(); ++at) {
    const Period& date = dates[at];
    if (date.unit != TimeUnit::week || date.position.size() != 2) continue;
    const int year = static_cast<int>(date.position[0]), week = static_cast<int>(date.position[1]);
    const int weeks =
        std::max(weeks_in_year(year, WeekStart::monday), weeks_in_year(year, WeekStart::sunday));
    if (week > weeks && far_apart(at)) {
      fail(
          "The period {} does not exist, for {} has no week 53. The year may be the calendar's, "
          "beside the first days of January, which are in week 53 of {}. Give the weeks' own "
          "years.",
          date.label, year, year - 1);
    }
    if (week > weeks) {
      warn(notices, "no_such_week",
           "{} has no week 53, by ISO's rule or by MMWR's, but the table has {}. It is taken for "
           "the "
           "days of the next year's first week, and may hold only some of them.",
           year, date.label);
    }
    const bool early = week == 1 && far_apart(at + 1) && has(year, 52);
    const bool late = week >= 52 && far_apart(at) && has(year, 1) && has(year, 2);
    if (!early && !late) continue;
    warn(notices, "calendar_year",
         "{} lies far from the other weeks. It may be {}-W{:02} under the calendar's year, for a "
         "week "
         "can span New Year. If so, give the weeks' own years.",
         date.label, early ? year + 1 : year - 1, week);
  }
}

void check_stray_dates(const Timeline& timeline, const Request& request, Notices& notices) {
  constexpr std::size_t most_strays = 2, fewest_others = 3;
  const std::vector<Period>& dates = timeline.dates;
  if (dates.size() <= fewest_others || !dates[0].is_date) return;
  std::vector<std::int64_t> rows(dates.size());
  std::vector<std::pair<const Table*, int>> first_rows(dates.size());
  for (const TimedColumn& timed : timeline.values) {
    for (const int row : timed.source->rows) {
      const int date = timed.date_of_row(row);
      if (date < 0 || timed.source->area_of[row] < 0) continue;
      if (rows[date] == 0) first_rows[date] = {&timed.source->table, row};
      rows[date] += timed.source->copies_of(row);
    }
  }
  // In a list, a lone early case is ordinary. Elsewhere a date has a row for most areas.
  const bool sparse = request.absent_is_zero();
  const double least_gap = sparse ? 3650 : 182;
  const std::int64_t most_rows =
      std::min<std::int64_t>(most_strays, sparse ? most_strays : median_of(rows) - 1);
  const auto start = [&](std::size_t at) { return days_of(dates[at]).start; };
  const std::size_t edge = std::min(most_strays, (dates.size() - fewest_others + 1) / 2);
  const double others = start(dates.size() - 1 - edge) - start(edge);
  for (std::size_t at = 1; at < dates.size(); ++at) {
    const std::size_t stray = at <= edge ? at - 1 : at;
    if ((at > edge && at + edge < dates.size()) || rows[stray] > most_rows || rows[stray] == 0 ||
        start(at) - start(at - 1) < std::max(least_gap, 2 * others))
      continue;
    const Notice notice{
        "stray_date",
        fmt::format("{}: the date{} lies {:.0f} days from the others.",
                    place_of_row(*first_rows[stray].first, first_rows[stray].second),
                    request.format.confidential ? "" : " " + dates[stray].label,
                    start(at) - start(at - 1)),
        marked(
            "Correct it, leave it out with `where`, or if it means no date give it to `missing`.")};
    if (request.period) refuse(notice);
    notices.push_back(notice);
  }
}

void note_incomplete_periods(const CellTable& values, const Timeline& timeline,
                             const Request& request, Notices& notices) {
  // Where a row may be absent for want of cases, the dates do not say what the table covers.
  if (!request.period || request.absent_is_zero()) return;
  note_short_periods(timeline, request, notices);
  if (!request.cumulative && timeline.values[0].source->days.empty())
    note_short_areas(values, timeline, notices);
}

void note_blank_last_periods(const CellTable& values, const Timeline& timeline, Notices& notices) {
  const auto last = std::find_if(values.cells.rbegin(), values.cells.rend(),
                                 [](const CellValue& cell) { return cell.known(); });
  const std::size_t blank = (last - values.cells.rbegin()) / values.cells_a_period();
  if (blank == 0 || blank >= timeline.periods.size()) return;
  const std::string& final = timeline.periods.back().label;
  warn(notices, "blank_last_period",
       "No area has a value in the last {}, so any result there only carries on from earlier ones. "
       "The last with data is {}.",
       blank == 1 ? "period, " + final : fmt::format("{} periods, up to {}", blank, final),
       timeline.periods[timeline.periods.size() - 1 - blank].label);
}

}  // namespace gsom::study
