#pragma once

#include <vector>

#include "gsom/forecast.hpp"
#include "model/forecast/course.hpp"
#include "model/forecast/spread.hpp"
#include "model/posterior/groups.hpp"

namespace gsom::forecasting {

/// What was forecast of some units at one origin, before the whole map's count is put in.
struct Outlook {
  Array shares;  ///< Of that count. For the baseline, the counts themselves.
  Array volatility;
  Spread::Rule rule;
};

struct Outlooks {
  Outlook areas, groups, baseline;
  Array last_counts;  ///< Each area's latest, which the baseline repeats.
  Array silences;     ///< For each area, how many periods ago that was.
};

struct Replay {
  WholeSeries whole;
  std::vector<Outlooks> outlooks;  ///< For each target.
  double guessed =
      0;  ///< The share of the last period's cases that is a guess at suppressed counts.
};

/// Goes through the periods in order. At each it learns from the forecasts that have come due, and
/// then makes new ones. So every forecast rests on earlier periods alone, and the backtest's are
/// those that a user would have had. The baseline is only followed `with_baseline`.
Replay replay(const Graph& graph, const Series& series, const posterior::Groups& groups,
              const std::vector<ForecastTarget>& targets, bool with_baseline,
              const Options& options);

/// The sums of `values` over each group's areas, with NaN taken as 0.
Array group_sums(const posterior::Groups& groups, const Array& values);

/// The dispersion of the sum of independent counts with these shares of the whole, whose mean is
/// about `whole`. Shares of 0 leave an area out.
Dispersion dispersion_of_sum(const Outlook& outlook, const Array& shares, double whole);

}  // namespace gsom::forecasting
