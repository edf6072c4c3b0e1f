#include "study/periods/schedule.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "base/words.hpp"
#include "study/periods/periods.hpp"

namespace gsom::study {
namespace {

constexpr double days_a_year = 365.2425, days_a_week = 7;
constexpr int months_a_year = 12;

/// A ruler on which the periods' steps are of one length: days, months, or their own numbers.
class Ruler {
 public:
  Ruler(std::span<const double> times, bool in_calendar) : in_calendar_(in_calendar) {
    if (!in_calendar) return;
    day_ = time_of_day_number(times.back()).day;
    const auto day_of = [](double time) { return time_of_day_number(time).day; };
    if (std::ranges::all_of(times, [&](double time) { return day_of(time + 1) == 1; })) day_ = 31;
    in_months_ = std::ranges::all_of(
        times, [&](double time) { return time_at_month(month_of(time)) == time; });
  }

  double mark_of(double time) const { return in_months_ ? month_of(time) : time; }
  double time_at(double mark) const {
    return in_months_ ? time_at_month(static_cast<int>(mark)) : mark;
  }
  bool in_months() const { return in_months_; }
  const char* unit() const { return in_months_ ? " months" : in_calendar_ ? " days" : ""; }

  std::vector<double> cycles(double step) const {
    if (!in_calendar_) return {};
    std::vector<double> cycles;
    for (const double length : in_months_ ? std::vector<double>{months_a_year}
                                          : std::vector{1.0, days_a_week, days_a_year}) {
      if (length / step >= 2) cycles.push_back(length / step);
    }
    return cycles;
  }

 private:
  static int month_of(double time) {
    const CalendarTime date = time_of_day_number(time);
    return months_a_year * date.year + date.month - 1;
  }
  /// On the periods' own day of the month, or on the last day of a month that is too short for it.
  double time_at_month(int month) const {
    const TimeSpan span = span_of({month / months_a_year, month % months_a_year + 1});
    return std::min(span.start + day_ - 1, span.end - 1);
  }

  bool in_calendar_, in_months_ = false;
  int day_ = 1;
};

/// `label` with each run of digits replaced by respell(that run).
template <class Respell>
std::string with_numbers(const std::string& label, const Respell& respell) {
  std::string result;
  for (auto at = label.begin(); at != label.end();) {
    const auto first = std::find_if(at, label.end(), words::is_digit);
    result.append(at, first);
    at = std::find_if_not(first, label.end(), words::is_digit);
    if (at != first) result += respell(std::string(first, at));
  }
  return result;
}

/// Spells further periods in the manner of some that are given.
class Labeller {
 public:
  Labeller(std::span<const std::string> labels, Period last, const Ruler& ruler)
      : last_(std::move(last)), sample_(labels.back()), in_months_(ruler.in_months()) {
    // Weeks 10 to 50 do not show how week 1 would be written. ISO 8601 has it as 01.
    if (last_.span) width_ = 2;
    for (const std::string& label : labels) {
      with_numbers(label, [&](const std::string& run) {
        if (run.size() == 1 || run[0] == '0') width_ = run.size();
        return run;
      });
    }
  }

  /// Empty if the given labels, such as the months' names, show no way.
  std::string at(double time) const {
    if (!last_.span) return by_number(time);
    CalendarTime date = time_of_day_number(time);
    if (last_.is_date) {
      constexpr std::size_t length_of_month = 7, length_of_day = 10;
      if (last_.label.size() == length_of_month) date.day = 0;
      return iso_label(date, last_.label.size() > length_of_day);
    }
    int number = last_.unit == TimeUnit::quarter ? (date.month + 2) / 3 : date.month;
    if (!in_months_) {
      // Under both rules for weeks, a week belongs to the year of its fourth day.
      date = time_of_day_number(time + 3);
      number = static_cast<int>((time + 3 - day_number({date.year, 1, 1})) / days_a_week) + 1;
    }
    return with_numbers(sample_, [&](const std::string& run) {
      if (run.size() == 6) return fmt::format("{}{:02}", date.year, number);
      return run.size() == 4 ? std::to_string(date.year) : fmt::format("{:0{}}", number, width_);
    });
  }

 private:
  std::string by_number(double number) const {
    if (last_.position.size() != 1 || std::ranges::none_of(sample_, words::is_digit)) return "";
    if (sample_ == fmt::format("{}", last_.position[0])) return fmt::format("{:.12g}", number);
    return with_numbers(
        sample_, [&](const std::string&) { return fmt::format("{:0{}.0f}", number, width_); });
  }

  Period last_;
  std::string sample_;
  bool in_months_;
  std::size_t width_ = 1;  ///< Of the number of a week, a month or a period.
};

/// The labels' own places in time, for periods that came with none. Empty if they have none.
std::vector<double> times_of_labels(std::span<const std::string> labels,
                                    const PeriodsBySpelling& periods) {
  std::vector<double> times;
  for (const std::string& label : labels) {
    const auto found = periods.find(label);
    if (found == periods.end()) return {};
    const Period& period = found->second;
    if (!period.span && period.position.size() != 1) return {};
    times.push_back(period.span ? period.span->start : period.position[0]);
    if (times.size() > 1 && times.back() <= times[times.size() - 2]) {
      refuse({"periods_out_of_order",
              fmt::format("The period {} follows {}, but is not later.", words::shown(label),
                          words::shown(labels[times.size() - 2])),
              "Put the periods in order of time."});
    }
  }
  return times;
}

double usual_step(const std::vector<double>& marks) {
  std::vector<double> steps(marks.size());
  std::adjacent_difference(marks.begin(), marks.end(), steps.begin());
  std::sort(steps.begin() + 1, steps.end());
  return steps.size() > 1 ? steps[steps.size() / 2] : 1;
}

std::vector<int> places_of(std::span<const std::string> labels, const std::vector<double>& marks,
                           double step, const Ruler& ruler) {
  // A weekly report may come a day early or late.
  constexpr double leeway = 0.15;
  std::vector<int> places{0};
  for (std::size_t at = 1; at < marks.size(); ++at) {
    const double gap = marks[at] - marks[at - 1], steps = std::round(gap / step);
    const bool is_sparse = places.back() + steps > 2.0 * static_cast<double>(marks.size());
    if (steps < 1 || std::abs(gap / step - steps) > leeway || is_sparse) {
      refuse({"uneven_periods",
              fmt::format("The periods are uneven: {} comes {:g}{} after {}, and the usual step is "
                          "{:g}. A forecast needs evenly spaced periods, with at most half of "
                          "them missing.",
                          words::shown(labels[at]), gap, ruler.unit(), words::shown(labels[at - 1]),
                          step),
              fmt::format("Add dated rows into even periods with {}, or keep an even stretch with "
                          "{}.",
                          setting("period", "week"), setting("where"))});
    }
    places.push_back(places.back() + static_cast<int>(steps));
  }
  return places;
}

}  // namespace

Schedule schedule_of(std::span<const std::string> labels, std::span<const double> times, int ahead,
                     Notices& notices) {
  const PeriodsBySpelling periods = read_periods(labels, {"The periods"});
  std::vector<double> marks(times.begin(), times.end());
  if (marks.empty()) marks = times_of_labels(labels, periods);
  const bool is_placed = !marks.empty() && periods.contains(labels.back());
  const Period last = is_placed ? periods.at(labels.back()) : Period();
  if (marks.empty()) {
    marks.resize(labels.size());
    std::iota(marks.begin(), marks.end(), 0);
    notices.push_back({"periods_taken_as_even",
                       "The periods' names do not say when they were, so they are taken as evenly "
                       "spaced, and the future ones are called ahead_1, ahead_2 and so on.",
                       "",
                       {},
                       Notice::Severity::note});
  }
  const Ruler ruler(marks, last.span.has_value());
  for (double& mark : marks) mark = ruler.mark_of(mark);
  const double step = usual_step(marks);
  Schedule schedule{places_of(labels, marks, step, ruler), {}, {}, ruler.cycles(step)};

  const Labeller labeller(labels, last, ruler);
  const bool names_a_span = last.span && last.span->end - last.span->start > 1;
  std::vector<std::string> absent;
  std::size_t given = 0;
  for (int place = 0; place <= schedule.places.back() + ahead; ++place) {
    if (given + 1 < labels.size() && schedule.places[given + 1] == place) ++given;
    const int beyond = place - schedule.places[given];
    const double mark = marks[given] + beyond * step;
    std::string label = beyond == 0 ? labels[given] : labeller.at(ruler.time_at(mark));
    if (label.empty())
      label = fmt::format("{}_{}", given + 1 < labels.size() ? labels[given] : "ahead", beyond);
    if (beyond > 0 && place < schedule.places.back()) absent.push_back(label);
    schedule.dates.push_back(
        names_a_span ? iso_label(time_of_day_number(ruler.time_at(mark + step) - 1), false)
                     : label);
    schedule.labels.push_back(std::move(label));
  }
  if (!absent.empty()) {
    notices.push_back(
        {"absent_periods",
         fmt::format("The series lacks {}: {}. Their counts are taken as unknown, not as part of "
                     "the next period's.",
                     words::counted(absent.size(), "period"), words::listed(absent, 3)),
         "",
         {},
         Notice::Severity::note});
  }
  return schedule;
}

}  // namespace gsom::study
