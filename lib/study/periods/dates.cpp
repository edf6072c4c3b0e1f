#include "study/periods/dates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <set>

#include "base/read_number.hpp"
#include "base/words.hpp"

namespace gsom::study {
namespace {

/// In English, Spanish, Portuguese, French, German and Italian, without accents.
constexpr std::array<std::string_view, 12> month_names{
    " january enero janeiro janvier januar gennaio",
    " february febrero fevereiro fevrier februar febbraio",
    " march marzo marco mars marz mrz",
    " april abril avril aprile",
    " may mayo maio maggio",
    " june junio junho juin juni giugno",
    " july julio julho juillet juli luglio",
    " august agosto aout",
    " september septiembre setembro septembre settembre",
    " october octubre outubro octobre oktober ottobre",
    " november noviembre novembro novembre",
    " december diciembre dezembro decembre dezember dicembre"};
constexpr std::string_view date_fillers =
    " monday tuesday wednesday thursday friday saturday sunday utc gmt ";
constexpr std::string_view short_date_fillers = " st nd rd th of de t z x ";

struct DateParts {
  std::vector<std::string> numbers;
  int named_month = 0;
  int second = 0;
};

/// Removes "17:00", "5:00:00 PM" or "17:00:00.000+01:00" from the end. False if it is no time.
bool take_clock(std::string& text, int& second) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) return true;
  // SAS parts the year from the hour with a colon, as in 04MAR2021:17:00:00.
  if (colon >= 7 && words::is_digit(text[0]) && words::is_letter(text[2]) &&
      text.find_first_of(" -/.") > colon && (colon == 7 || colon == 9) &&
      words::is_letter(text[4]) && words::all_digits(text.substr(5, colon - 5))) {
    text[colon] = ' ';
    if (text.find(':') == std::string::npos) text += ":00";
    return take_clock(text, second);
  }
  std::size_t start = colon;
  while (start > 0 && colon - start < 2 && words::is_digit(text[start - 1])) --start;
  if (start == colon) return false;
  const std::string clock = words::lower(text.substr(start));
  const auto field = [&](std::size_t at) {
    const bool there = at + 2 < clock.size() && clock[at] == ':';
    return there && words::all_digits(clock.substr(at + 1, 2)) ? std::stoi(clock.substr(at + 1, 2))
                                                               : 0;
  };
  int hour = std::stoi(clock.substr(0, colon - start));
  if (clock.find("am") != std::string::npos) hour %= 12;
  if (clock.find("pm") != std::string::npos) hour = hour % 12 + 12;
  second = 3600 * hour + 60 * field(colon - start) + field(colon - start + 3);
  text.resize(start);
  return second < seconds_a_day;
}

std::optional<DateParts> date_parts_of(std::string_view label) {
  if (label.size() < 5 || label.size() > 60) return std::nullopt;
  DateParts parts;
  std::string text = words::narrowed(label);
  if (!take_clock(text, parts.second)) return std::nullopt;
  for (const char* unit : {"年", "月", "日"}) text = words::replaced(text, unit, " ");
  text = words::folded(text);
  for (auto at = text.begin(); at != text.end();) {
    const bool digits = words::is_digit(*at);
    const auto end = std::find_if(at, text.end(),
                                  [&](char c) { return c == ' ' || words::is_digit(c) != digits; });
    const std::string word(at, end);
    at = end != text.end() && *end == ' ' ? end + 1 : end;
    if (digits) {
      parts.numbers.push_back(word);
    } else if (const int month = month_called(word); month > 0 && parts.named_month == 0) {
      parts.named_month = month;
    } else if (word.size() < 3 ? short_date_fillers.find(" " + word + " ") == std::string::npos
                               : date_fillers.find(" " + word) == std::string::npos) {
      return std::nullopt;
    }
  }
  if (parts.named_month == 0 && parts.numbers.size() == 1 && parts.numbers[0].size() == 8) {
    const std::string packed = parts.numbers[0];
    parts.numbers = {packed.substr(0, 4), packed.substr(4, 2), packed.substr(6)};
  }
  const bool short_numbers =
      std::ranges::all_of(parts.numbers, [](auto& n) { return n.size() < 5; });
  return short_numbers ? std::optional(parts) : std::nullopt;
}

/// What each number is, such as "dmy"; empty if they make no date.
std::string_view roles_of_numbers(const DateParts& parts, DateOrder order, std::string_view text) {
  const auto& numbers = parts.numbers;
  if (numbers.empty()) return "";
  const bool year_first = numbers.front().size() == 4;
  const bool year_last = numbers.back().size() == 4;
  if (parts.named_month > 0) {
    if (numbers.size() == 1) return year_first ? "y" : "";
    return numbers.size() != 2 ? "" : year_first ? "yd" : "dy";
  }
  if (numbers.size() == 2) {  // 2020.5 is a number, and 2020-5 may be a week.
    if (text.find_first_of("-/") == std::string_view::npos) return "";
    return year_first && numbers[1].size() == 2 ? "ym" : year_last ? "my" : "";
  }
  if (numbers.size() != 3) return "";
  if (year_first || (order == DateOrder::ymd && !year_last)) return "ymd";
  return order == DateOrder::dmy ? "dmy" : order == DateOrder::mdy ? "mdy" : "";
}

std::chrono::year_month_day civil_day(const CalendarTime& time) {
  return std::chrono::year(time.year) / time.month / std::max(time.day, 1);
}

/// A two-digit year can come first only where the first number changes less than the last.
bool may_start_with_year(std::span<const std::string> labels) {
  std::set<std::string> firsts, lasts;
  for (const std::string& label : labels) {
    const auto parts = date_parts_of(label);
    if (!parts || parts->numbers.size() != 3) continue;
    firsts.insert(parts->numbers[0]);
    lasts.insert(parts->numbers[2]);
  }
  return firsts.size() < lasts.size();
}

}  // namespace

int year_of_two_digits(int digits) { return digits + (digits < 69 ? 2000 : 1900); }

int month_called(const std::string& word) {
  for (int month = 0; month < 12 && word.size() >= 3; ++month) {
    if (month_names[month].find(" " + word) != std::string_view::npos) return month + 1;
  }
  return 0;
}

std::optional<CalendarTime> parse_date(std::string_view text, DateOrder order) {
  const auto parts = date_parts_of(text);
  if (!parts) return std::nullopt;
  const std::string_view roles = roles_of_numbers(*parts, order, text);
  if (roles.empty()) return std::nullopt;
  CalendarTime time{.month = parts->named_month, .second = parts->second};
  for (std::size_t i = 0; i < roles.size(); ++i) {
    const std::size_t digits = parts->numbers[i].size();
    const int number = std::stoi(parts->numbers[i]);
    if (roles[i] == 'y') {
      if (digits % 2 == 1) return std::nullopt;
      time.year = digits == 4 ? number : year_of_two_digits(number);
    } else {
      if (digits > 2 || number == 0) return std::nullopt;
      (roles[i] == 'm' ? time.month : time.day) = number;
    }
  }
  const bool real = time.year >= 1500 && time.year < 2500 && civil_day(time).ok();
  return real ? std::optional(time) : std::nullopt;
}

std::optional<CalendarTime> parse_serial_date(std::string_view text) {
  if (text.ends_with(".0")) text.remove_suffix(2);
  if (text.size() != 5 || !words::all_digits(text) || text < "30000" || text > "60000")
    return std::nullopt;
  constexpr int serial_of_1970 = 25569;
  return time_of_day_number(std::stoi(std::string(text)) - serial_of_1970);
}

std::optional<CalendarTime> parse_epoch_time(std::string_view text) {
  constexpr double first_second = 315'532'800, last_second = 4'102'444'800;
  double number = 0;
  const auto [stop, error] = read_number(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || stop != text.data() + text.size()) return std::nullopt;
  if (text.size() == 10 && parse_date(text.substr(0, 8), DateOrder::ymd) && text.substr(8) < "24" &&
      (text.starts_with("19") || text.starts_with("20"))) {
    return std::nullopt;  // 2020030417 is a day and an hour.
  }
  const double second = number > last_second ? number / 1000 : number;
  if (!(second >= first_second && second < last_second)) return std::nullopt;
  return time_of_day_number(std::floor(second) / seconds_a_day);
}

std::vector<DateOrder> date_orders_of(std::span<const std::string> labels) {
  std::vector<DateOrder> orders;
  std::vector<std::vector<std::optional<CalendarTime>>> readings;
  std::size_t most = 0;
  for (const DateOrder order : {DateOrder::dmy, DateOrder::mdy, DateOrder::ymd}) {
    std::vector<std::optional<CalendarTime>> reading;
    std::size_t read = 0;
    for (const std::string& label : labels) {
      read += reading.emplace_back(parse_date(label, order)).has_value() ? 1 : 0;
    }
    if (read > most) {
      most = read;
      orders.clear();
      readings.clear();
    }
    if (read < most || std::ranges::find(readings, reading) != readings.end()) continue;
    if (order == DateOrder::ymd && !orders.empty() && !may_start_with_year(labels)) continue;
    orders.push_back(order);
    readings.push_back(std::move(reading));
  }
  return orders;
}

std::string iso_label(const CalendarTime& time, bool with_clock) {
  std::string label = fmt::format("{:04}-{:02}", time.year, time.month);
  if (time.day > 0) label += fmt::format("-{:02}", time.day);
  if (!with_clock) return label;
  return label + fmt::format("T{:02}:{:02}:{:02}", time.second / 3600, time.second / 60 % 60,
                             time.second % 60);
}

double day_number(const CalendarTime& time) {
  const auto days = std::chrono::sys_days(civil_day(time)).time_since_epoch().count();
  return static_cast<double>(days) + time.second / seconds_a_day;
}

CalendarTime time_of_day_number(double day) {
  using namespace std::chrono;
  const sys_seconds moment{seconds(std::llround(day * seconds_a_day))};
  const sys_days midnight = floor<days>(moment);
  const year_month_day date = midnight;
  return {int(date.year()), int(unsigned(date.month())), int(unsigned(date.day())),
          static_cast<int>((moment - midnight).count())};
}

std::vector<int> positions_of_label(std::span<const std::string> labels, const std::string& wanted,
                                    std::optional<DateOrder> order,
                                    std::string (*simplified)(std::string_view)) {
  const auto positions_where = [&](const auto& fits) {
    std::vector<int> positions;
    for (int i = 0; i < labels.size(); ++i) {
      if (fits(labels[i])) positions.push_back(i);
    }
    return positions;
  };
  std::vector<int> found =
      positions_where([&](const std::string& label) { return label == wanted; });
  if (!found.empty()) return found;

  if (date_parts_of(wanted)) {
    const std::vector<DateOrder> orders = order ? std::vector{*order} : date_orders_of(labels);
    if (const auto day = parse_date(wanted, orders[0]); day && orders.size() == 1) {
      found = positions_where([&](const std::string& label) {
        auto time = parse_date(label, orders[0]);
        if (time && day->second == 0) time->second = 0;
        return time == day;
      });
    }
    if (!found.empty()) return found;
  }
  const std::string simple = simplified(wanted);
  if (simple.empty()) return {};
  return positions_where([&](const std::string& label) { return simplified(label) == simple; });
}

}  // namespace gsom::study
