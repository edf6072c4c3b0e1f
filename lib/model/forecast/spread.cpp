#include "model/forecast/spread.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <unsupported/Eigen/SpecialFunctions>

#include "model/forecast/tuning.hpp"

namespace gsom::forecasting {
namespace {

using Coefficients = Spread::Rule::Coefficients;

/// The log of the mean, scaled like the other terms. It is 0 at 20 cases.
double scaled_log(double mean) { return std::log(mean + 1) / 3 - 1; }

/// Sizes beyond this are as good as Poisson's law, and would lose the score to rounding.
constexpr double least_quadratic = 1e-6;

Dispersion dispersion_at(const Coefficients& of, double log_mean, double volatility) {
  return {std::exp(of[3] + of[4] * volatility),
          std::exp(of[0] + of[1] * volatility + of[2] * log_mean) + least_quadratic};
}

/// The derivative of a count's log probability in 1 / size.
double spread_score(double count, double mean, double size) {
  constexpr int most_terms = 16;
  double digammas = 0;
  if (count > most_terms || count != std::floor(count)) {
    digammas = Eigen::numext::digamma(count + size) - Eigen::numext::digamma(size);
  } else {
    for (int term = 0; term < count; ++term) digammas += 1 / (size + term);
  }
  return size * size * (std::log1p(mean / size) - digammas + (count - mean) / (mean + size));
}

/// The mean of value(count) over the counts that the unit may have had.
template <class Value>
double expected(const Counts& counts, Eigen::Index unit, double mean, double size, Value value) {
  if (counts.exact(unit)) return value(counts.low[unit], mean, size);
  double sum = 0;
  each_count_between(
      counts.low[unit], counts.high[unit], mean, size,
      [&](double count, double chance) { sum += chance * value(count, mean, size); });
  return sum;
}

}  // namespace

Dispersion Spread::Rule::operator()(double mean, double volatility) const {
  return dispersion_at(coefficients, scaled_log(mean), volatility);
}

Spread::Spread(Eigen::Index units) : deviances_(Array::Zero(units)), weights_(Array::Zero(units)) {}

Array Spread::learn(const Counts& counts, const Array& means, const Array& volatility) {
  // Within these, a part that has faded can still come back, and none can overflow.
  const Coefficients lowest{-9, 0, -3, -5, 0}, highest{3, 2, 1, 12, 2};
  const Coefficients earlier = rule_.coefficients;
  const Information earlier_information = tuning::spread_memory * information_;
  deviances_ *= tuning::volatility_memory;
  weights_ *= tuning::volatility_memory;
  Array sizes = Array::Ones(means.size());

  // Fisher scoring, with the earlier periods as a normal prior.
  for (int step = 0; step < tuning::most_steps; ++step) {
    Coefficients gradient = Coefficients::Zero();
    information_ = earlier_information;
    for (Eigen::Index unit = 0; unit < means.size(); ++unit) {
      if (!counts.known(unit)) continue;
      const double mean = means[unit], log_mean = scaled_log(mean), own = volatility[unit];
      const Dispersion dispersion = dispersion_at(rule_.coefficients, log_mean, own);
      const double size = dispersion.size(mean);
      if (step == 0) sizes[unit] = size;
      if (counts.high[unit] - counts.low[unit] > tuning::widest_range) continue;
      const double quadratic = dispersion.quadratic, linear = dispersion.linear / mean;
      const Coefficients slopes{quadratic, quadratic * own, quadratic * log_mean, linear,
                                linear * own};
      gradient += expected(counts, unit, mean, size, spread_score) * slopes;
      // That of a normal count with the same variance, less where most counts are 0.
      const double root = mean * size / (mean + size);
      information_ +=
          0.5 * root * root / (1 + std::min(mean, 1.0) / size) * slopes * slopes.transpose();
      if (step > 0) continue;
      // A count whose mean is near 0 says little about its unit.
      const double weight = mean / (mean + 1);
      const double usual_size = dispersion_at(earlier, log_mean, 0).size(mean);
      deviances_[unit] += weight * std::min(expected(counts, unit, mean, usual_size, deviance),
                                            tuning::largest_deviance);
      weights_[unit] += weight;
    }
    const Information damping = tuning::spread_precision * Information::Identity();
    gradient -= (earlier_information + damping) * (rule_.coefficients - earlier);
    // A coefficient that presses on its bound stays out of the step, or it would bend the others.
    Information curvature = information_ + damping;
    for (int at = 0; at < gradient.size(); ++at) {
      if (rule_.coefficients[at] != (gradient[at] < 0 ? lowest : highest)[at]) continue;
      curvature.row(at).setZero();
      curvature.col(at).setZero();
      curvature(at, at) = 1;
      gradient[at] = 0;
    }
    const Coefficients move = curvature.llt().solve(gradient);
    const double length = move.lpNorm<Eigen::Infinity>();
    rule_.coefficients += move / std::max(1.0, length / tuning::longest_step);
    rule_.coefficients = rule_.coefficients.cwiseMax(lowest).cwiseMin(highest);
    if (length <= tuning::longest_step) break;
  }
  return sizes;
}

}  // namespace gsom::forecasting
