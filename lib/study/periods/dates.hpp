#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "study/table/spelling.hpp"

namespace gsom::study {

inline constexpr double seconds_a_day = 86400;

struct CalendarTime {
  int year = 0;
  int month = 0;
  int day = 0;                                            ///< 0 for a whole month.
  int second = 0;                                         ///< Of the day.
  auto operator<=>(const CalendarTime&) const = default;  // NOLINT(modernize-use-nullptr): false
};

/// Reads 2020-03-04, 4/3/20, 4 Mar 2020, 20200304, March 2020 and their kin, with or without a
/// weekday and a time. `order` is used only where the text leaves it open.
std::optional<CalendarTime> parse_date(std::string_view text, DateOrder order);

/// Reads a date that a spreadsheet left as its number of days, from 30000 (1982) to 60000 (2064).
std::optional<CalendarTime> parse_serial_date(std::string_view text);

/// Reads seconds or milliseconds since 1970, from 1980 to 2099, as UTC.
std::optional<CalendarTime> parse_epoch_time(std::string_view text);

/// From 1969 to 2068.
int year_of_two_digits(int digits);

/// From 1, for a month's name or three or more of its first letters, already folded; else 0.
int month_called(const std::string& word);

/// The orders that read the most of `labels`, less those that read them as an earlier one does.
/// More than one means that the labels are ambiguous.
std::vector<DateOrder> date_orders_of(std::span<const std::string> labels);

/// ISO 8601.
std::string iso_label(const CalendarTime& time, bool with_clock);
/// Days since 1970.
double day_number(const CalendarTime& time);
/// The inverse of day_number().
CalendarTime time_of_day_number(double day);

/// Where `labels` has `wanted`: spelled exactly; else as the same day; else with the same
/// `simplified` form.
std::vector<int> positions_of_label(std::span<const std::string> labels, const std::string& wanted,
                                    std::optional<DateOrder> order,
                                    std::string (*simplified)(std::string_view));

}  // namespace gsom::study
