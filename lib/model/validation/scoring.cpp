#include "model/validation/scoring.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>

#include "model/posterior/laws/normal.hpp"

namespace gsom::validation {
namespace {

namespace policies = boost::math::policies;
using InDoubles = policies::policy<policies::promote_double<false>,
                                   policies::overflow_error<policies::ignore_error>,
                                   policies::evaluation_error<policies::ignore_error>>;

/// Gauss and Hermite's rule for a standard normal law. A fifth of the data is much noisier than a
/// fit to the rest is unsure, so five points are enough.
constexpr std::array<double, 5> nodes{-2.8569700138728056, -1.3556261799742659, 0,
                                      1.3556261799742659, 2.8569700138728056};
constexpr std::array<double, 5> weights{0.011257411327720689, 0.22207592200561265, 8.0 / 15,
                                        0.22207592200561265, 0.011257411327720689};

double times_log_ratio(double value, double mean) {
  return value > 0 ? value * std::log(value / mean) : 0;
}

/// The probability of less than `count`. Like the next, it runs smoothly through fractions.
double poisson_below(double count, double mean) {
  return count > 0 ? boost::math::gamma_q(count, mean, InDoubles()) : 0;
}

double binomial_below(double count, double trials, double share) {
  if (count <= 0 || count >= trials + 1) return count <= 0 ? 0 : 1;
  return boost::math::ibetac(count, trials - count + 1, share, InDoubles());
}

Outcome outcome_of_count(bool binomial, double count, double size, Belief belief) {
  const double mean = size * belief.mean;
  Outcome outcome;
  outcome.deviance = 2 * (times_log_ratio(count, mean) +
                          (binomial ? times_log_ratio(size - count, size - mean) : mean - count));
  // The mean of a skewed law lies further from the nearer bound than its middle does.
  const double skew = std::pow(belief.deviation, 2) * (binomial ? 0.5 - belief.mean : 0.5);
  for (std::size_t at = 0; at < nodes.size(); ++at) {
    const double factor = std::exp(belief.deviation * nodes[at] - skew);
    const auto below = [&](double bound) {
      if (!binomial) return poisson_below(bound, mean * factor);
      return binomial_below(bound, size, 1 / (1 + (1 - belief.mean) / (belief.mean * factor)));
    };
    outcome.below += weights[at] * below(count);
    outcome.up_to += weights[at] * below(count + 1);
  }
  return outcome;
}

}  // namespace

double Outcome::covered(double level) const {
  const double from = (1 - level) / 2, to = 1 - from;
  if (up_to <= below) return below >= from && below <= to ? 1 : 0;
  return std::max(0.0, std::min(up_to, to) - std::max(below, from)) / (up_to - below);
}

double Outcome::normal_score() const {
  // One wild value must not make a pattern by itself.
  constexpr double rarest = 1e-4;
  return posterior::normal_quantile(std::clamp((below + up_to) / 2, rarest, 1 - rarest));
}

Outcome outcome_of(LossKind loss, double value, double size, Belief belief, double unit_variance) {
  if (loss != LossKind::gaussian) {
    return outcome_of_count(loss == LossKind::binomial, value / unit_variance, size / unit_variance,
                            belief);
  }
  const double miss = value - belief.mean, noise = unit_variance / size;
  const double below =
      posterior::normal_below(miss / std::hypot(std::sqrt(noise), belief.deviation));
  return {miss * miss / noise, below, below};
}

}  // namespace gsom::validation
