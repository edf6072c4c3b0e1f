#include "study/periods/period_order.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "base/words.hpp"
#include "study/messages.hpp"

namespace gsom::study {
namespace {

/// Of weeks or months that are numbered without their year, how many make a year; else 0. They
/// have to come near both of its ends.
int periods_a_year(const std::vector<Period>& sorted) {
  const auto is_bare = [](const Period& one) {
    return !one.span && one.position.size() == 1 && one.position[0] == std::floor(one.position[0]);
  };
  if (!std::ranges::all_of(sorted, is_bare)) return 0;
  const double first = sorted.front().position[0], last = sorted.back().position[0];
  if (first >= 0 && first <= 4 && last >= 49 && last <= 53) return last == 53 ? 53 : 52;
  return first == 1 && last == 12 ? 12 : 0;
}

/// Where among the sorted periods a season starts, if the file runs (forwards or backwards) from
/// there through New Year; else 0.
std::size_t season_start_in_file(const std::vector<Period>& in_file,
                                 const std::vector<Period>& sorted) {
  const std::size_t count = sorted.size();
  if (std::ranges::is_sorted(in_file, std::greater(), &Period::position)) return 0;
  for (const bool backwards : {false, true}) {
    const auto label_at = [&](std::size_t i) {
      return in_file[backwards ? count - 1 - i : i].label;
    };
    const std::size_t start =
        std::ranges::find(sorted, label_at(0), &Period::label) - sorted.begin();
    std::size_t same = 0;
    while (same < count && label_at(same) == sorted[(start + same) % count].label) ++same;
    if (same == count) return start;
  }
  return 0;
}

/// Rotates `sorted` to start with its season, and numbers the next year's periods on from the last.
void follow_season(const std::vector<Period>& in_file, std::vector<Period>& sorted,
                   Notices& notices) {
  const int year = periods_a_year(sorted);
  if (year == 0) return;
  std::size_t after_gap = 0;
  const double over_new_year = sorted.front().position[0] + year - sorted.back().position[0];
  double gap = over_new_year;
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    const double step = sorted[i].position[0] - sorted[i - 1].position[0];
    if (step > gap) std::tie(gap, after_gap) = std::pair(step, i);
  }
  // Where rows are absent, a file that goes area by area first meets its periods in any order.
  std::size_t start = season_start_in_file(in_file, sorted);
  const bool from_file = start > 0 && (start == after_gap || gap <= 2);
  if (!from_file) {
    const bool plain_order = std::ranges::is_sorted(in_file, {}, &Period::position) ||
                             std::ranges::is_sorted(in_file, std::greater(), &Period::position);
    const bool long_gap = gap > year / 4.0 && gap > 2 * over_new_year;
    if (!long_gap) return;
    if (plain_order && gap < year / 2.0) {
      warn(notices, "season",
           "The periods are taken as one calendar year. If they are a season that starts at {}, "
           "give their year too, as in `time=year+week`.",
           sorted[after_gap].label);
      return;
    }
    start = after_gap;
  }
  for (std::size_t i = 0; i < start; ++i) sorted[i].position[0] += year;
  std::rotate(sorted.begin(), sorted.begin() + start, sorted.end());
  const std::string run =
      fmt::format("from {} through New Year to {}", words::shown(sorted.front().label),
                  words::shown(sorted.back().label));
  if (from_file) {
    note(notices, "season", "The periods keep the file's order, {}.", run);
  } else {
    warn(notices, "season",
         "The periods are taken to run {}. If they do not, give their year too, as in "
         "`time=year+week`.",
         run);
  }
}

void note_uneven_periods(const std::vector<Period>& periods, Notices& notices) {
  if (periods.size() < 3) return;
  std::vector<double> steps;
  for (std::size_t i = 1; i < periods.size(); ++i) {
    const auto step = steps_between(periods[i - 1], periods[i]);
    if (!step) return;
    steps.push_back(*step);
  }
  const auto [least, most] = std::ranges::minmax_element(steps);
  if (*least <= 0 || *most < 1.5 * *least) return;  // Months differ a little.
  const std::size_t gap = most - steps.begin();
  warn(notices, "uneven_periods",
       "The periods are unevenly spaced, most widely from {} to {}. An estimate allows for that, "
       "but the filter takes them as equal steps.{}",
       periods[gap].label, periods[gap + 1].label,
       periods[0].span ? marked(" `period` adds rows into even weeks, months, quarters or years.")
                       : "");
}

}  // namespace

std::vector<Period> in_order_of_time(std::vector<Period> periods, bool note_uneven,
                                     Notices& notices) {
  std::unordered_set<std::string> seen;
  std::erase_if(periods, [&](const Period& period) { return !seen.insert(period.label).second; });
  const auto is_unplaced = [](const Period& period) { return period.position.empty(); };
  if (periods.empty() || std::ranges::any_of(periods, is_unplaced)) return periods;
  std::vector<Period> sorted = periods;
  std::ranges::stable_sort(sorted, {}, &Period::position);
  follow_season(periods, sorted, notices);
  if (note_uneven) note_uneven_periods(sorted, notices);
  return sorted;
}

}  // namespace gsom::study
