#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsom/trend_filter.hpp"

namespace gsom {

struct ForecastModel {
  int ahead = 4;  ///< How many periods to forecast.
  /// Periods in a cycle, or 0 for none. Unset: a cycle is sought in the counts.
  std::optional<double> season;
  /// Each of this many last periods is also forecast, at each horizon, from the data before it.
  int backtest = 0;
  double level = 0.95;  ///< Of the intervals, which have equal tails.
  double per = 100000;  ///< Rates are per this many people.
  /// Further probabilities, at which the quantiles of the future counts are wanted.
  std::vector<double> probabilities{};
};

/// One period, as forecast from `horizon` periods before. The signal's first period is 0.
struct ForecastTarget {
  int period = 0;
  int horizon = 0;
};

/// Means over the backtest's counts. The three scores are better when lower.
struct ForecastScores {
  double log_score = 0;       ///< Minus the logarithm of the probability given to the count.
  double interval_score = 0;  ///< The interval's width, plus a penalty for a count outside it.
  double absolute_error = 0;  ///< Of the median.
  double coverage = 0;        ///< The share of counts within their intervals.
  int counts = 0;             ///< How many were scored. With none, the means are NaN.
};

/// The forecasts of some units: areas, groups or the whole map. Values are at target·units + unit,
/// with NaN where there is none. Intervals are of the count itself.
struct Forecasts {
  std::vector<double> mean, median, lower, upper, rate;
  /// In the backtest: the count, and the forecast's probability of one at least as high.
  std::vector<double> observed, surprise;
  /// For each of ForecastModel::probabilities, with only the targets that lie in the future.
  std::vector<std::vector<double>> quantiles;
  std::vector<ForecastScores> scores;  ///< The backtest's, for each horizon from 1.
};

struct Forecast {
  ForecastModel model;  ///< As given, with the season that the last forecasts used.
  /// The future periods in order, and then the backtest's, by period and within it by horizon.
  /// With no backtest, that part has just the last period, as forecast from the one before.
  std::vector<ForecastTarget> targets;
  Forecasts areas, groups, overall;
  std::vector<std::string> group_names;
  /// For each horizon, the areas' scores when each repeats its last count.
  std::vector<ForecastScores> baseline;
  std::vector<std::string> warnings;
};

/// Forecasts counts from evenly spaced periods; one that is missing is given as NaN. The signal
/// needs no population. `groups` is empty, or has each area's larger unit, with empty text for
/// none. Of the options it reads `threads` and `cancelled`. Throws InputError or CellError for
/// input that cannot be used.
Forecast forecast(const Graph& graph, const Signal& signal, const ForecastModel& model = {},
                  const std::vector<std::string>& groups = {}, const Options& options = {});

}  // namespace gsom
