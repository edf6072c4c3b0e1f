#pragma once

#include <string>
#include <vector>

#include "model/forecast/forecast_counts.hpp"
#include "model/result_table.hpp"

namespace gsom::forecasting {

/// The 23 at which forecast hubs ask for quantiles. A page's fans use four of them.
std::vector<double> hub_probabilities();
std::vector<double> fan_probabilities();

/// What a forecast's tables are labelled with.
struct Names {
  const std::vector<std::string>& ids;
  const std::vector<std::string>& periods;  ///< The signal's, and then the future ones.
  std::string rate_unit;
};

/// The future periods, with all that a page shows. The model must have had the fans' probabilities.
ResultTable table_of(const Detailed& detailed, const Names& names);

/// The rows of a CSV file for these units: the future periods, and then any backtest's.
ResultTable rows_of(const Forecast& forecast, const Forecasts& units,
                    const std::vector<std::string>& ids, const Names& names);

/// The areas' future quantiles, in the hubverse's layout for a model's output. It has no ids or
/// periods of its own. `dates` are like Names::periods.
ResultTable hub_table_of(const Forecast& forecast, const std::vector<std::string>& ids,
                         const std::vector<std::string>& dates, const std::string& target);

}  // namespace gsom::forecasting
