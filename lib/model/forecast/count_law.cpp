#include "model/forecast/count_law.hpp"

#include <algorithm>
#include <numbers>
#include <unsupported/Eigen/SpecialFunctions>

#include "model/forecast/tuning.hpp"

namespace gsom::forecasting {
namespace {

/// Probabilities are added up one count at a time as far as this. A part whose probability of 0
/// underflows has a mean above 700, and so has nothing to add there.
constexpr int last_summed = 500;
/// From this size on, Paulson's approximation is within 0.0005 beyond `last_summed`.
constexpr double least_size_for_paulson = 8;

/// std::lgamma writes a global sign, which threads would race on.
double log_gamma(double value) {
  int sign = 0;
  return lgamma_r(value, &sign);
}

/// With four degrees of freedom it has a closed form.
double student_below(double value) {
  static_assert(tuning::shared_freedom == 4);
  const double sine = value / std::sqrt(4 + value * value);
  return 0.5 + 0.75 * sine * (1 - sine * sine / 3);
}

double negative_binomial_at_most(double count, double mean, double size) {
  if (size < least_size_for_paulson)
    return Eigen::numext::betainc(size, count + 1, size / (size + mean));
  // The same incomplete beta function as a ratio of two gamma variables, whose cube roots are
  // nearly normal (Paulson, 1942).
  const double ratio = std::cbrt(mean / (count + 1));
  const double of_count = 1 / (9 * (count + 1)), of_size = 1 / (9 * size);
  const double score =
      (1 - of_count - ratio * (1 - of_size)) / std::sqrt(of_count + ratio * ratio * of_size);
  return 0.5 * std::erfc(-score / std::numbers::sqrt2);
}

}  // namespace

double log_probability(double count, double mean, double size) {
  const double of_zero = -size * std::log1p(mean / size);
  if (count == 0) return of_zero;
  return of_zero + log_gamma(count + size) - log_gamma(size) - log_gamma(count + 1) -
         count * std::log1p(size / mean);
}

double deviance(double count, double mean, double size) {
  const double of_count = count > 0 ? count * std::log(count / mean) : 0;
  return std::max(2 * (of_count - (count + size) * std::log((count + size) / (mean + size))), 0.0);
}

SharedError::SharedError(const Eigen::ArrayXd& scales, const Eigen::ArrayXd& chances) {
  // The parts lie close together in the middle, and reach out to four scales on either side.
  constexpr double stretch = 1.9, unit = 1.25;
  // Parts that are as wide as half their spacing join up without bumps.
  constexpr double width = 0.45;
  // Beyond this, the law's far tail would make its mean meaningless.
  constexpr double farthest = 4;
  const double scale = std::sqrt((chances * scales.square()).sum());
  const Parts even = Parts::LinSpaced(-stretch, stretch);
  const double reach = std::min(unit * scale, farthest / std::sinh(stretch));
  const Parts centres = reach * even.sinh();
  variance = (width * reach * (even[1] - even[0]) * even.cosh()).square();
  factor = (centres + variance / 2).exp();
  double below = 0;
  for (int part = 0; part + 1 < parts; ++part) {
    const double edge = (centres[part] + centres[part + 1]) / 2;
    weight[part] = (chances * (edge / scales).unaryExpr(&student_below)).sum() - below;
    below += weight[part];
  }
  weight[parts - 1] = std::max(1 - below, 0.0);
}

CountLaw::CountLaw(double centre, Dispersion dispersion, const SharedError& shared)
    : weights_(shared.weight),
      means_(centre * shared.factor),
      sizes_(means_ / (dispersion.linear + (dispersion.quadratic + shared.variance) * means_)),
      next_(weights_ * (-sizes_ * (means_ / sizes_).log1p()).exp()),
      odds_(means_ / (means_ + sizes_)) {}

void CountLaw::sum_next() {
  const auto count = static_cast<double>(sums_.size());
  sums_.push_back((sums_.empty() ? 0 : sums_.back()) + next_.sum());
  next_ *= (sizes_ + count) * odds_ * (1 / (count + 1));
}

double CountLaw::at_most_large(double count) const {
  double sum = 0;
  for (int part = 0; part < SharedError::parts; ++part)
    sum += weights_[part] * negative_binomial_at_most(count, means_[part], sizes_[part]);
  return sum;
}

double CountLaw::at_most(double count) {
  if (count < 0) return 0;
  if (count >= last_summed + 1) return std::isinf(count) ? 1 : at_most_large(std::floor(count));
  const auto place = static_cast<std::size_t>(count);
  while (sums_.size() <= place) sum_next();
  return std::min(sums_[place], 1.0);
}

double CountLaw::quantile(double probability) {
  while (sums_.size() <= last_summed && (sums_.empty() || sums_.back() < probability)) sum_next();
  const auto reached = std::ranges::lower_bound(sums_, probability);
  if (reached != sums_.end()) return static_cast<double>(reached - sums_.begin());

  // The answer lies above `low` and not above `high`. Cutting where a straight line between them
  // meets the probability is quick, and halving in turn with that is safe.
  double low = last_summed, at_low = sums_.back();
  double high = std::ceil(std::max(mean(), 2 * low)), at_high = at_most_large(high);
  for (; at_high < probability && high < 1e300; at_high = at_most_large(high)) {
    low = high;
    at_low = at_high;
    high *= 2;
  }
  constexpr double resolution = 1e-12;
  for (int cut = 1; high - low > std::max(1.0, resolution * high); ++cut) {
    const bool by_line = cut % 3 != 0 && at_high > at_low;
    const double share = by_line ? (probability - at_low) / (at_high - at_low) : 0.5;
    const double middle = std::clamp(std::round(low + share * (high - low)), low + 1, high - 1);
    const double at_middle = at_most_large(middle);
    (at_middle < probability ? low : high) = middle;
    (at_middle < probability ? at_low : at_high) = at_middle;
  }
  return high;
}

double CountLaw::log_probability(double low, double high) {
  if (high > low) {
    const double between = at_most(high) - at_most(std::ceil(low) - 1);
    // Far out in a tail the difference is lost in rounding, and the nearer end has most of it.
    constexpr double least_difference = 1e-12;
    if (between > least_difference) return std::log(between);
  }
  const double count = std::clamp(mean(), low, high);
  Parts terms;
  for (int part = 0; part < SharedError::parts; ++part)
    terms[part] = forecasting::log_probability(count, means_[part], sizes_[part]);
  const double largest = terms.maxCoeff();
  return largest + std::log((weights_ * (terms - largest).exp()).sum());
}

}  // namespace gsom::forecasting
