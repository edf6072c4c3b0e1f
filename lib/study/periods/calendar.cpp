#include "study/periods/calendar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "base/words.hpp"

namespace gsom::study {
namespace {

/// `month` may be past 12.
double first_day_of_month(int year, int month) {
  return day_number({year + (month - 1) / 12, (month - 1) % 12 + 1, 1});
}

double first_day_of_week(double day, WeekStart start) {
  const double a_first_day = start == WeekStart::monday ? 4 : 3;  // 1970 began on a Thursday.
  return 7 * std::floor((day - a_first_day) / 7) + a_first_day;
}

/// Under both rules, the first week is the one that holds 4 January.
double first_day_of_week_one(int year, WeekStart start) {
  return first_day_of_week(day_number({year, 1, 4}), start);
}

}  // namespace

TimeSpan span_of(const CalendarTime& time) {
  const double start = day_number(time);
  if (time.day == 0) return {start, first_day_of_month(time.year, time.month + 1)};
  return {start, start + (time.second == 0 ? 1 : 1 / seconds_a_day)};
}

Period numbered_period(std::string label, int year, TimeUnit unit, int number, WeekStart start) {
  Period period{std::move(label), {static_cast<double>(year)}};
  if (unit == TimeUnit::year) {
    period.span = {first_day_of_month(year, 1), first_day_of_month(year + 1, 1)};
    return period;
  }
  period.position.push_back(number);
  period.unit = unit;
  if (unit == TimeUnit::week) {
    const double first = first_day_of_week_one(year, start) + 7 * (number - 1);
    period.span = {first, first + 7};
  } else {
    const int months = unit == TimeUnit::month ? 1 : 3;
    period.span = {first_day_of_month(year, months * (number - 1) + 1),
                   first_day_of_month(year, months * number + 1)};
  }
  return period;
}

int weeks_in_year(int year, WeekStart start) {
  const double days = first_day_of_week_one(year + 1, start) - first_day_of_week_one(year, start);
  return static_cast<int>(days) / 7;
}

Period period_holding(double day, TimeUnit unit, std::optional<WeekStart> start) {
  if (unit == TimeUnit::week) {
    const double first = first_day_of_week(day, start.value_or(WeekStart::monday));
    return {iso_label(time_of_day_number(first), false), {first}, true, {{first, first + 7}}};
  }
  const CalendarTime time = time_of_day_number(std::floor(day));
  if (unit == TimeUnit::month)
    return numbered_period(iso_label({time.year, time.month}, false), time.year, unit, time.month);
  if (unit == TimeUnit::year) return numbered_period(std::to_string(time.year), time.year, unit, 1);
  const int quarter = (time.month + 2) / 3;
  return numbered_period(fmt::format("{}-Q{}", time.year, quarter), time.year, unit, quarter);
}

std::optional<double> steps_between(const Period& earlier, const Period& later) {
  const std::vector<double>&from = earlier.position, &to = later.position;
  if (from.size() == 1 && to.size() == 1) return to[0] - from[0];
  if (!earlier.unit || earlier.unit != later.unit) return std::nullopt;
  const double years = to[0] - from[0];
  if (earlier.unit != TimeUnit::week)
    return years * (earlier.unit == TimeUnit::month ? 12 : 4) + to[1] - from[1];
  if (years == 0) return to[1] - from[1];
  // The two rules give a 53rd week to different years, and the labels do not say which they follow.
  const int year = static_cast<int>(from[0]);
  const double last =
      std::min(weeks_in_year(year, WeekStart::monday), weeks_in_year(year, WeekStart::sunday));
  return std::max(std::max(last - from[1], 0.0) + 52 * (years - 1) + to[1], 1.0);
}

std::optional<TimeUnit> unit_named_in(const std::string& text) {
  // In the order of TimeUnit. A sign with spaces around it has to be a whole word.
  static const std::array<std::vector<std::string_view>, 4> signs{
      {{"week", "seman", "semaine", "woche", "settiman", " wk ", " kw ", " w ", " se ", " sem ",
        " ew ", "yyyyww"},
       {"month", "monat", " mes ", " mese ", " mois ", " m ", " mon ", "yyyymm"},
       {"quarter", "quartal", "trimest", " q ", " qtr "},
       {"year", "jahr", " ano ", " anio ", " anno ", " annee ", " yr "}}};
  std::string padded = " " + words::folded(text) + " ";
  std::ranges::replace_if(padded, words::is_digit, ' ');
  for (std::size_t unit = 0; unit < signs.size(); ++unit) {
    const auto is_there = [&](std::string_view sign) { return padded.find(sign) != padded.npos; };
    if (std::ranges::any_of(signs.at(unit), is_there)) return static_cast<TimeUnit>(unit);
  }
  return std::nullopt;
}

}  // namespace gsom::study
