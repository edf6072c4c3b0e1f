#pragma once

#include <vector>

#include "model/forecast/replay.hpp"

namespace gsom::forecasting {

/// The counts of the areas, of their groups and of the whole map in one period.
struct Tiers {
  Counts areas, groups, overall;
};

/// Totals are over the areas that had a size and had given a count by `origin`. One is missing if
/// any of those is.
Tiers counts_at(const Series& series, const posterior::Groups& groups, int period, int origin);

/// Fills in the laws' figures and the scores, for a forecast that has its model and its targets.
/// `totals` has the whole map's count for each target.
void predict(const Series& series, const posterior::Groups& groups,
             const std::vector<Outlooks>& outlooks, const std::vector<Course::Total>& totals,
             int threads, Forecast& forecast);

}  // namespace gsom::forecasting
