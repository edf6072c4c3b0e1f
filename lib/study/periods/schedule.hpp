#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/notice.hpp"

namespace gsom::study {

/// Periods at even steps, carried on into the future. Its places count from the first period.
struct Schedule {
  std::vector<int> places;          ///< Of the given periods. Those between them are missing.
  std::vector<std::string> labels;  ///< For every place, spelled as the given ones are.
  /// The same, but with its last day in place of a label such as 2021-W07 or 2021-03.
  std::vector<std::string> dates;
  std::vector<double> cycles;  ///< The lengths, in steps, of the calendar's day, week or year.
};

/// `labels` and `times` are as in a Study. It reaches `ahead` steps past the last of them. Throws
/// InputError if the periods are uneven.
Schedule schedule_of(std::span<const std::string> labels, std::span<const double> times, int ahead,
                     Notices& notices);

}  // namespace gsom::study
