#include "io/tables/statistics/statistics_dates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "io/text/calendar_text.hpp"

namespace gsom::io {
namespace {

constexpr int statistics_epoch_year = 1960;
constexpr double seconds_in_a_day = 86'400;

/// Stata's first week starts on 1 January, and its 52nd takes the rest of the year. They are not
/// ISO's weeks, so each is spelled as its first and last days.
std::optional<std::string> stata_week_text(double number) {
  constexpr int weeks = 52;
  const double years = std::floor(number / weeks), week = std::floor(number - years * weeks);
  if (!(std::abs(years) < statistics_epoch_year)) return std::nullopt;
  const std::chrono::year year(statistics_epoch_year + static_cast<int>(years));
  const auto first = date_text(year / 1 / 1, 7 * week);
  const auto last =
      week + 1 < weeks ? date_text(year / 1 / 1, 7 * week + 6) : date_text(year / 12 / 31, 0);
  return first && last ? std::optional(*first + " to " + *last) : std::nullopt;
}

/// Stata's months and quarters count from 1960.
std::optional<std::string> part_of_year_text(double number, int parts, std::string_view letter) {
  const double years = std::floor(number / parts);
  if (!(std::abs(years) < statistics_epoch_year)) return std::nullopt;
  const int part = static_cast<int>(number - years * parts) + 1;
  return fmt::format("{:04}-{}{:0{}}", statistics_epoch_year + static_cast<int>(years), letter,
                     part, parts < 10 ? 1 : 2);
}

}  // namespace

DateUnit date_unit_of(std::string_view display_format, FileFormat format) {
  const std::string name = words::replaced(words::lower(display_format), "%-", "%");
  const auto is_any = [&](std::initializer_list<std::string_view> starts) {
    return std::ranges::any_of(starts,
                               [&](std::string_view start) { return name.starts_with(start); });
  };
  if (format == FileFormat::stata) {
    if (is_any({"%td", "%d"})) return DateUnit::days;
    if (is_any({"%tc"})) return DateUnit::milliseconds;
    if (is_any({"%tw"})) return DateUnit::weeks;
    if (is_any({"%tm"})) return DateUnit::months;
    return is_any({"%tq"}) ? DateUnit::quarters : DateUnit::none;
  }
  if (format == FileFormat::spss || format == FileFormat::spss_portable) {
    const bool date =
        is_any({"date", "adate", "edate", "jdate", "sdate", "moyr", "qyr", "wkyr", "ymdhms"});
    return date ? DateUnit::spss_seconds : DateUnit::none;
  }
  if (is_any({"datetime", "dateampm", "mdyampm", "dtdate",   "dtmonyy",  "dtwkdatx",
              "dtweekv",  "dtyear",   "dtyyqc",  "nldatm",   "eurdfdt",  "e8601dt",
              "e8601dn",  "e8601dx",  "e8601dz", "e8601lx",  "b8601dt",  "b8601dn",
              "b8601dx",  "b8601dz",  "b8601lx", "is8601dt", "is8601dn", "is8601dz"}))
    return DateUnit::seconds;
  const bool date =
      is_any({"date",    "ddmmyy",  "mmddyy", "yymm",   "mmyy",    "monyy",   "yymon",   "yyq",
              "weekdat", "worddat", "julian", "nldate", "eurdfd",  "eurdfmy", "eurdfw",  "weeku",
              "weekv",   "weekw",   "minguo", "nengo",  "e8601da", "b8601da", "is8601da"});
  return date ? DateUnit::days : DateUnit::none;
}

std::optional<std::string> statistics_date_text(double number, DateUnit unit) {
  using namespace std::chrono_literals;
  constexpr auto epoch = std::chrono::year(statistics_epoch_year) / 1 / 1;
  switch (unit) {
    case DateUnit::days:
      return date_text(epoch, number);
    case DateUnit::seconds:
      return date_text(epoch, number / seconds_in_a_day);
    case DateUnit::milliseconds:
      return date_text(epoch, number / 1000 / seconds_in_a_day);
    case DateUnit::spss_seconds:
      return date_text(1582y / 10 / 14, number / seconds_in_a_day);
    case DateUnit::weeks:
      return stata_week_text(number);
    case DateUnit::months:
      return part_of_year_text(number, 12, "");
    case DateUnit::quarters:
      return part_of_year_text(number, 4, "Q");
    default:
      return std::nullopt;
  }
}

}  // namespace gsom::io
