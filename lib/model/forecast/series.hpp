#pragma once

#include <Eigen/Core>
#include <vector>

#include "base/notice.hpp"
#include "gsom/trend_filter.hpp"

namespace gsom::forecasting {

using Array = Eigen::ArrayXd;

/// The counts of some units in one period. Each lies from `low` to `high`, which are equal unless
/// it was suppressed, and NaN if it is missing.
struct Counts {
  Array low, high;

  bool known(Eigen::Index unit) const { return !std::isnan(low[unit]); }
  bool exact(Eigen::Index unit) const { return low[unit] == high[unit]; }
  bool any() const { return !low.isNaN().all(); }
};

/// A checked signal, period by period.
struct Series {
  /// Throws InputError or CellError.
  Series(int area_count, const Signal& signal, Notices& notices);

  int periods() const { return static_cast<int>(counts.size()); }

  int areas;
  std::vector<Counts> counts;  ///< An area has none while its size is 0.
  /// The population or the expected count, as last given. With neither, one more than the area's
  /// cases so far: `sized_by_cases`.
  std::vector<Array> sizes;
  bool sized_by_cases;
  bool has_population;
  /// Each area's first period with a count, or periods(). It has no forecast until then.
  std::vector<int> first_count;
};

}  // namespace gsom::forecasting
