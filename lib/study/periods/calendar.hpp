#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/periods/dates.hpp"

namespace gsom::study {

enum class TimeUnit { week, month, quarter, year };

/// A stretch of time, in days since 1970. It holds `start` but not `end`.
struct TimeSpan {
  double start = 0;
  double end = 0;
};

struct Period {
  std::string label;             ///< ISO 8601 for a date.
  std::vector<double> position;  ///< Sorts periods in time; empty if the label does not say.
  bool is_date = false;
  std::optional<TimeSpan> span{};  ///< Unset for a period outside the calendar, such as week 9.
  std::optional<TimeUnit> unit{};  ///< Set where `position` is a year and a week, month or quarter.
};

/// The day, the second or the month that `time` names.
TimeSpan span_of(const CalendarTime& time);

/// The year's week, month or quarter with this number, from 1, or the year itself.
Period numbered_period(std::string label, int year, TimeUnit unit, int number,
                       WeekStart start = WeekStart::monday);

/// 52 or 53.
int weeks_in_year(int year, WeekStart start);

/// The period that holds this day. A week is labelled by its first date, by default a Monday.
Period period_holding(double day, TimeUnit unit, std::optional<WeekStart> start = {});

/// How far `later` is from `earlier`, in their own unit. Unset if their labels do not say.
std::optional<double> steps_between(const Period& earlier, const Period& later);

/// The unit that a column's name or a label speaks of, in the languages whose months are read.
std::optional<TimeUnit> unit_named_in(const std::string& text);

}  // namespace gsom::study
