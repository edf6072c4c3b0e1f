#pragma once

#include <algorithm>

#include "gsom/forecast.hpp"

namespace gsom::forecasting {

/// Adds up the scores of forecasts whose counts are known.
class ScoreSum {
 public:
  struct Stated {
    double median, lower, upper;
  };

  /// The count lies from `low` to `high`. A suppressed one is taken to be as near as it can be.
  void add(Stated stated, double level, double low, double high, double log_probability) {
    const auto distance = [&](double from, double to) {
      return std::max({low - to, from - high, 0.0});
    };
    const double miss = distance(stated.lower, stated.upper);
    sum_.log_score -= log_probability;
    sum_.interval_score += stated.upper - stated.lower + 2 * miss / (1 - level);
    sum_.absolute_error += distance(stated.median, stated.median);
    sum_.coverage += miss == 0 ? 1 : 0;
    ++sum_.counts;
  }

  void add(const ScoreSum& other) {
    sum_.log_score += other.sum_.log_score;
    sum_.interval_score += other.sum_.interval_score;
    sum_.absolute_error += other.sum_.absolute_error;
    sum_.coverage += other.sum_.coverage;
    sum_.counts += other.sum_.counts;
  }

  ForecastScores means() const {
    const double counts = sum_.counts;
    return {sum_.log_score / counts, sum_.interval_score / counts, sum_.absolute_error / counts,
            sum_.coverage / counts, sum_.counts};
  }

 private:
  ForecastScores sum_;
};

}  // namespace gsom::forecasting
