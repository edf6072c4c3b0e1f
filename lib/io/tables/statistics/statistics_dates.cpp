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

/// Stata's weeks, months and quarters count from 1960, with exactly 52 weeks in a year.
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
  if (is_any({"datetime", "dateampm", "dtdate", "nldatm", "e8601dt", "e8601dn", "b8601dt",
              "is8601dt"}))
    return DateUnit::seconds;
  const bool date =
      is_any({"date", "ddmmyy", "mmddyy", "yymm", "mmyy", "monyy", "yymon", "yyq", "weekdat",
              "worddat", "julian", "nldate", "eurdfd", "e8601da", "b8601da", "is8601da"});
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
      return part_of_year_text(number, 52, "W");
    case DateUnit::months:
      return part_of_year_text(number, 12, "");
    case DateUnit::quarters:
      return part_of_year_text(number, 4, "Q");
    default:
      return std::nullopt;
  }
}

}  // namespace gsom::io
