#include "model/forecast/series.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "model/forecast/tuning.hpp"
#include "model/observations/observations.hpp"

namespace gsom::forecasting {
namespace {

/// Each area's first size above 0, or else 0.
Array first_sizes(const Vector& given, int areas) {
  Array sizes = Array::Zero(areas);
  for (Eigen::Index cell = given.size() - 1; cell >= 0; --cell) {
    if (given[cell] > 0) sizes[cell % areas] = given[cell];
  }
  if (sizes.sum() > 0) return sizes;
  refuse({"no_sizes", "No area has a population or an expected count above 0.",
          "A forecast needs neither, so they can be left out."});
}

}  // namespace

Series::Series(int area_count, const Signal& signal, Notices& notices)
    : areas(area_count),
      sized_by_cases(signal.population.empty() && signal.expected.empty()),
      has_population(!signal.population.empty()),
      first_count(area_count, signal.periods) {
  Model poisson;
  poisson.loss = LossKind::poisson;
  const PreparedSignal prepared = prepare_signal(areas, signal, poisson);
  for (const Notice& notice : prepared.notices) {
    // Only the sizes' proportions matter to a forecast.
    if (notice.code != "expected_scaled") notices.push_back(notice);
  }
  const Observations& data = prepared.observations;
  Array size = sized_by_cases ? Array::Ones(areas) : first_sizes(prepared.exposure.people, areas);
  for (int period = 0; period < data.periods; ++period) {
    const auto cells = Eigen::seqN(period * areas, areas);
    Array low = data.value(cells);
    const Array upper = data.upper(cells);
    if (sized_by_cases) {
      const auto is_narrow = upper - low <= tuning::widest_range;
      size += low.isNaN().select(0, is_narrow.select((low + upper) / 2, low));
    } else {
      const Array given = prepared.exposure.people(cells);
      if ((given > 0).any()) size = given.isNaN().select(size, given);
    }
    low = (size > 0).select(low, std::numeric_limits<double>::quiet_NaN());
    counts.push_back({low, (upper.isNaN() || low.isNaN()).select(low, upper)});
    sizes.push_back(size);
    for (int area = 0; area < areas; ++area) {
      if (counts.back().known(area)) first_count[area] = std::min(first_count[area], period);
    }
  }
}

}  // namespace gsom::forecasting
