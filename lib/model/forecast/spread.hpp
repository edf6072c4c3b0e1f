#pragma once

#include "model/forecast/count_law.hpp"
#include "model/forecast/series.hpp"

namespace gsom::forecasting {

/// How far the counts of some units stray from their forecasts, once the whole map's count is
/// known. It is learnt from forecasts that were made before their counts were seen, so it includes
/// the forecasts' own errors, and for a group those that its areas share.
class Spread {
 public:
  explicit Spread(Eigen::Index units);

  /// For each unit, the log of its recent squared errors over the usual ones.
  Array volatility() const { return ((deviances_ + 1) / (weights_ + 1)).log(); }

  /// The coefficients, which a forecast keeps as they were when it was made.
  struct Rule {
    using Coefficients = Eigen::Matrix<double, 5, 1>;

    Dispersion operator()(double mean, double volatility) const;

    /// For the log of the quadratic part: a constant, and slopes on the volatility and on the log
    /// of the mean. For the log of the linear part: the first two of those.
    Coefficients coefficients{-2, 0, 0, -1, 0};
  };
  const Rule& rule() const { return rule_; }

  /// These counts had these means, forecast when the units had this volatility. Returns the sizes
  /// of their negative binomial laws, as they stood before this lesson.
  Array learn(const Counts& counts, const Array& means, const Array& volatility);

 private:
  using Information = Eigen::Matrix<double, 5, 5>;

  Rule rule_;
  Information information_ = Information::Zero();
  Array deviances_, weights_;
};

}  // namespace gsom::forecasting
