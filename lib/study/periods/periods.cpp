#include "study/periods/periods.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "base/words.hpp"
#include "study/cells/cell_values.hpp"
#include "study/cells/numbers.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

DateOrder only_date_order(std::span<const std::string> spellings, const PeriodContext& context) {
  if (context.order) return *context.order;
  const std::vector<DateOrder> orders = date_orders_of(spellings);
  for (const std::string& spelling : spellings) {
    const auto one = parse_date(spelling, orders.front());
    const auto other = parse_date(spelling, orders.back());
    if (!one || !other || one == other) continue;
    if (context.confidential) {
      fail(
          "{}: the dates are ambiguous, for none tells day from month. Give `date_order=dmy`, mdy "
          "or ymd.",
          context.place);
    }
    fail(
        "{}: the date {} is ambiguous: it could be {} or {}, and no other date tells day from "
        "month. Give `date_order=dmy`, mdy or ymd.",
        context.place, words::shown(spelling), iso_label(*one, false), iso_label(*other, false));
  }
  return orders.front();
}

PeriodsBySpelling periods_as_dates(std::span<const std::string> spellings, DateOrder order) {
  std::map<std::string, CalendarTime> times;
  std::set<CalendarTime> moments;
  std::set<std::string> days;
  const bool serials = std::ranges::all_of(spellings, [](const std::string& spelling) {
    return parse_serial_date(spelling) || !spells_number(spelling);
  });
  const bool epochs = std::ranges::all_of(spellings, [](const std::string& spelling) {
    return parse_epoch_time(spelling) || !spells_number(spelling);
  });
  for (const std::string& spelling : spellings) {
    auto time = epochs ? parse_epoch_time(spelling) : std::nullopt;
    if (!time) time = parse_date(spelling, order);
    if (!time && serials) time = parse_serial_date(spelling);
    if (time) {
      times[spelling] = *time;
      moments.insert(*time);
      days.insert(iso_label(*time, false));
    }
  }
  const bool with_clock = moments.size() > days.size();
  PeriodsBySpelling periods;
  for (const auto& [spelling, time] : times) {
    const CalendarTime start = with_clock ? time : CalendarTime{time.year, time.month, time.day};
    TimeSpan span = span_of(start);
    if (with_clock) span.end = span.start + 1 / seconds_a_day;
    periods[spelling] = {iso_label(time, with_clock), {span.start}, true, span};
  }
  return periods;
}

/// The first and the last day of "2020-03-02 to 2020-03-08", "Mar 2 - Mar 8, 2020" or "2-8 March
/// 2020". What the first leaves out, it shares with the last.
std::optional<std::array<std::string, 2>> ends_of_range(const std::string& spelling) {
  const auto is_day = [](const std::string& text) {
    return std::ranges::any_of(std::array{DateOrder::dmy, DateOrder::mdy}, [&](DateOrder order) {
      return parse_date(text, order).value_or(CalendarTime{}).day > 0;
    });
  };
  constexpr std::size_t shortest = 12, longest = 80;
  if (spelling.size() < shortest || spelling.size() > longest || is_day(spelling)) return {};
  for (const std::string_view mark : {" to ", " - ", "–", "—", "~", "..", "--", " through ", " al ",
                                      " au ", " a ", " bis ", "_", "/", "-"}) {
    for (std::size_t at = spelling.find(mark); at != spelling.npos;
         at = spelling.find(mark, at + 1)) {
      const std::string first(words::trimmed(std::string_view(spelling).substr(0, at)));
      const std::string last(words::trimmed(std::string_view(spelling).substr(at + mark.size())));
      if (first.empty() || last.empty()) continue;
      const std::string year = last.substr(last.find_last_not_of("0123456789") + 1);
      const std::string month_and_year = last.substr(std::min(last.find(' '), last.size()));
      if (!is_day(last)) {  // As in "Mar 2-8, 2020".
        const std::string month = first.substr(0, first.find(' '));
        if (month_called(words::folded(month)) == 0) continue;
        std::array ends{fmt::format("{} {}", first, year), fmt::format("{} {}", month, last)};
        if (is_day(ends[0]) && is_day(ends[1])) return ends;
        continue;
      }
      for (const std::string& whole :
           {first, fmt::format("{} {}", first, year), first + month_and_year}) {
        if (is_day(whole)) return std::array{whole, last};
      }
    }
  }
  return {};
}

/// Each is labelled by its first day.
PeriodsBySpelling periods_as_ranges(std::span<const std::string> spellings,
                                    const PeriodContext& context) {
  std::vector<std::string> ranges, days;
  for (const std::string& spelling : spellings) {
    const auto ends = ends_of_range(spelling);
    if (!ends) continue;
    ranges.push_back(spelling);
    days.insert(days.end(), ends->begin(), ends->end());
  }
  if (2 * ranges.size() <= spellings.size()) return {};
  const DateOrder order = only_date_order(days, context);
  PeriodsBySpelling periods;
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    auto first = parse_date(days[2 * i], order);
    const auto last = parse_date(days[2 * i + 1], order);
    if (!first || !last) continue;
    if (*first > *last) --first->year;  // As in "Dec 28 - Jan 3, 2021".
    const double start = day_number(*first);
    periods[ranges[i]] = {iso_label(*first, false), {start}, true, {{start, span_of(*last).end}}};
  }
  // Ranges that grow from one first day are told apart by their spellings alone.
  std::set<std::string> starts, whole;
  for (const auto& [spelling, period] : periods) {
    starts.insert(period.label);
    whole.insert(fmt::format("{} {}", period.label, period.span.value_or(TimeSpan{}).end));
  }
  if (starts.size() == whole.size()) return periods;
  for (auto& [spelling, period] : periods) {
    const TimeSpan span = period.span.value_or(TimeSpan{});
    period = {spelling, {span.start, span.end}, false, span};
  }
  return periods;
}

/// "March", or a spreadsheet's "Mar-20". Numbers that would leave long gaps as years, as in Mar-02,
/// Mar-09 and Apr-06, are days, and make no months.
PeriodsBySpelling periods_as_months(std::span<const std::string> spellings) {
  PeriodsBySpelling bare, dated;
  std::set<int> ordinals;
  for (const std::string& spelling : spellings) {
    std::string word, digits;
    for (const char c : words::folded(spelling)) {
      if (c != ' ') (words::is_digit(c) ? digits : word) += c;
    }
    const int month = month_called(word);
    if (month > 0 && digits.empty()) bare[spelling] = {spelling, {static_cast<double>(month)}};
    if (month == 0 || digits.size() != 2) continue;
    const CalendarTime time{year_of_two_digits(std::stoi(digits)), month};
    dated[spelling] = {iso_label(time, false), {day_number(time)}, true, span_of(time)};
    ordinals.insert(12 * time.year + month);
  }
  if (bare.size() >= dated.size()) return bare;
  constexpr int quarterly = 3;
  const bool dense = *ordinals.rbegin() - *ordinals.begin() <= quarterly * std::ssize(ordinals);
  return dense ? dated : PeriodsBySpelling{};
}

/// Gives their spans to years, and to a year's weeks, months or quarters: 2020-W07, 202007, Q1
/// 2020.
void place_in_calendar(PeriodsBySpelling& periods, const PeriodContext& context) {
  const std::string& name = context.name;
  const auto is_year = [](double year) { return year >= 1800 && year < 2200 && year == int(year); };
  struct Numbered {
    Period* period;
    int year, number;
  };
  std::vector<Numbered> all;
  int highest = -1;
  for (auto& [spelling, period] : periods) {
    std::vector<double> numbers = period.position;
    if (numbers.size() == 1 && is_year(std::floor(numbers[0] / 100)))
      numbers = {std::floor(numbers[0] / 100), std::fmod(numbers[0], 100)};
    if (numbers.size() == 1) numbers.push_back(-1);
    if (numbers.size() != 2 || !is_year(numbers[0]) || numbers[1] > 53) return;
    if (numbers[1] != std::floor(numbers[1])) return;
    all.push_back({&period, static_cast<int>(numbers[0]), static_cast<int>(numbers[1])});
    if ((all.back().number < 0) != (all[0].number < 0)) return;
    highest = std::max(highest, all.back().number);
  }
  if (all.empty()) return;
  const std::string& sample = periods.begin()->first;
  std::optional<TimeUnit> unit = unit_named_in(sample);
  if (highest < 0) {
    unit = TimeUnit::year;
  } else if (!unit) {
    // Seasons such as 2019/20, and other words such as 2020-H1, keep just their order.
    const auto is_season = [](const Numbered& one) { return one.number == (one.year + 1) % 100; };
    if (std::ranges::any_of(sample, words::is_letter) || std::ranges::all_of(all, is_season))
      return;
    unit = unit_named_in(name);
    if (unit == TimeUnit::year && sample.size() > 6) return;
    if (!unit || unit == TimeUnit::year) unit = highest > 12 ? TimeUnit::week : TimeUnit::month;
  }
  const auto fits = [&](const Numbered& one) {
    const int most = unit == TimeUnit::month ? 12 : unit == TimeUnit::quarter ? 4 : 0;
    return most == 0 || (one.number >= 1 && one.number <= most);
  };
  if (!std::ranges::all_of(all, fits) || (highest >= 0 && unit == TimeUnit::year)) return;

  const std::string lower_name = words::lower(name);
  bool sundays = lower_name.find("mmwr") != name.npos || lower_name.find("epi") != name.npos;
  for (const Numbered& one : all) {
    const int by_monday = weeks_in_year(one.year, WeekStart::monday);
    if (one.number == 53 && by_monday != weeks_in_year(one.year, WeekStart::sunday))
      sundays = by_monday < 53;
  }
  for (const auto& [period, year, number] : all) {
    *period = numbered_period(
        period->label, year, *unit, number,
        context.week_start.value_or(sundays ? WeekStart::sunday : WeekStart::monday));
  }
}

PeriodsBySpelling periods_as_numbers(std::span<const std::string> spellings) {
  PeriodsBySpelling periods;
  for (const std::string& spelling : spellings) {
    auto number = parse_spelled_number(spelling, DecimalMark::point);
    if (!number) number = parse_spelled_number(spelling, DecimalMark::comma);
    if (number) periods[spelling] = {fmt::format("{}", *number), {*number}};
  }
  return periods;
}

/// The spellings that share the commonest pattern, if their numbers can be put in order: one
/// number, a year and one more, or several that start with the year.
PeriodsBySpelling periods_as_pattern(std::span<const std::string> spellings) {
  std::map<std::string, PeriodsBySpelling> by_pattern;
  for (const std::string& spelling : spellings) {
    std::string pattern;
    std::vector<double> numbers;
    for (const char c : words::folded(spelling)) {
      if (words::is_digit(c) && !pattern.ends_with('#')) numbers.push_back(0);
      if (words::is_digit(c)) numbers.back() = std::min(10 * numbers.back() + (c - '0'), 1e15);
      if (!words::is_digit(c) || !pattern.ends_with('#')) pattern += words::is_digit(c) ? '#' : c;
    }
    if (numbers.size() == 2 && numbers[0] < 1000) std::swap(numbers[0], numbers[1]);
    if (numbers.size() == 1 || (!numbers.empty() && numbers[0] >= 1000)) {
      by_pattern[pattern][spelling] = {spelling, numbers};
    }
  }
  PeriodsBySpelling commonest;
  for (auto& [pattern, periods] : by_pattern) {
    if (periods.size() > commonest.size()) commonest = std::move(periods);
  }
  return commonest;
}

/// Ordered categories keep their spellings and their order. They have places in the calendar only
/// if all of them say so, and in that order.
PeriodsBySpelling periods_of_levels(const std::vector<std::string>& levels,
                                    const PeriodContext& context) {
  PeriodsBySpelling periods;
  if (context.order || date_orders_of(levels).size() == 1) periods = read_periods(levels, context);
  bool in_calendar = true;
  for (std::size_t at = 0; at < levels.size(); ++at) {
    const Period& period = periods[levels[at]];
    in_calendar = in_calendar && period.span &&
                  (at == 0 || periods[levels[at - 1]].position < period.position);
  }
  for (std::size_t at = 0; at < levels.size(); ++at) {
    Period& period = periods[levels[at]];
    // With two numbers, a position is neither a week without its year nor a measure of time.
    if (!in_calendar) period = {"", {0, static_cast<double>(at)}};
    period.label = levels[at];
  }
  return periods;
}

}  // namespace

PeriodsBySpelling read_periods(std::span<const std::string> spellings,
                               const PeriodContext& context) {
  const auto is_most = [&](const PeriodsBySpelling& some) {
    return 2 * some.size() > spellings.size();
  };
  if (auto ranges = periods_as_ranges(spellings, context); is_most(ranges)) return ranges;
  PeriodsBySpelling dates = periods_as_dates(spellings, only_date_order(spellings, context));
  // 2020-13 shows that 2020-12 is a week. But 2020-02-30 among full dates is a mistake.
  const auto is_day = [](const auto& entry) { return entry.second.label.size() > 7; };
  if (std::ranges::any_of(dates, is_day)) return dates;

  PeriodsBySpelling periods = periods_as_numbers(spellings);
  if (auto pattern = periods_as_pattern(spellings); pattern.size() > periods.size()) {
    periods = std::move(pattern);
  }
  const bool weeks = unit_named_in(context.name) == TimeUnit::week && !dates.empty() &&
                     std::ranges::none_of(dates.begin()->first, words::is_letter);
  if (dates.size() > periods.size() || (dates.size() == periods.size() && !weeks)) {
    periods = std::move(dates);
  } else {
    place_in_calendar(periods, context);
  }
  if (auto months = periods_as_months(spellings); months.size() >= periods.size()) {
    periods = std::move(months);
  }
  if (is_most(periods)) return periods;
  periods.clear();
  for (const std::string& spelling : spellings) periods[spelling] = {spelling, {}};
  return periods;
}

bool is_missing_code_of_periods(const std::string& cell, const Spelling& format) {
  constexpr double least_code = 9999;
  if (format.missing.empty() || !is_declared(cell, {format.missing, {}})) return false;
  const double number = parse_spelled_number(cell, DecimalMark::point).value_or(least_code);
  return number < 0 || number >= least_code;
}

PeriodsBySpelling read_periods(const Table& table, const Column& column, const Spelling& format) {
  std::vector<std::string> spellings = distinct_cells(column);
  std::erase_if(spellings, [&](const std::string& cell) {
    return means_missing(cell) || is_missing_code_of_periods(cell, format);
  });
  const PeriodContext context{fmt::format("{}, column {}", table.source, words::shown(column.name)),
                              column.name, format.date_order, format.confidential,
                              format.week_start};
  return column.levels.empty() ? read_periods(spellings, context)
                               : periods_of_levels(column.levels, context);
}

}  // namespace gsom::study
