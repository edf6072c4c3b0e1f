#include "io/text/calendar_text.hpp"

#include <fmt/core.h>

#include <cmath>

namespace gsom::io {

std::optional<std::string> date_text(std::chrono::year_month_day origin, double days) {
  namespace chrono = std::chrono;
  constexpr int last_year = 9999;
  if (!(std::abs(days) < 366.0 * last_year)) return std::nullopt;
  const auto time =
      chrono::round<chrono::seconds>(chrono::duration<double, chrono::days::period>(days));
  const auto whole = chrono::floor<chrono::days>(time);
  const chrono::year_month_day date(chrono::sys_days(origin) + whole);
  const int year{date.year()};
  if (year < 1 || year > last_year) return std::nullopt;
  std::string day =
      fmt::format("{:04}-{:02}-{:02}", year, unsigned{date.month()}, unsigned{date.day()});
  const auto rest = (time - whole).count();
  if (rest == 0) return day;
  return fmt::format("{} {:02}:{:02}:{:02}", day, rest / 3600, rest / 60 % 60, rest % 60);
}

}  // namespace gsom::io
