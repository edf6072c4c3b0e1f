#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <span>
#include <vector>

namespace gsom::forecasting {

/// A count of mean m has the variance m + linear·m + quadratic·m².
struct Dispersion {
  double linear = 0, quadratic = 0;

  /// The size of the negative binomial law with that variance.
  double size(double mean) const { return mean / (linear + quadratic * mean); }
};

/// Of the negative binomial law. The count need not be whole.
double log_probability(double count, double mean, double size);
double deviance(double count, double mean, double size);

/// Calls visit(count, probability) for each whole count from `low` to `high`, with the negative
/// binomial probabilities given that the count is one of them.
template <class Visit>
void each_count_between(double low, double high, double mean, double size, const Visit& visit) {
  const int counts = static_cast<int>(std::floor(high) - std::ceil(low)) + 1;
  Eigen::ArrayXd weights = Eigen::ArrayXd::Zero(counts);
  for (int at = 1; at < counts; ++at) {
    const double count = std::ceil(low) + at;
    weights[at] = weights[at - 1] + std::log((size + count - 1) / count * mean / (mean + size));
  }
  weights = (weights - weights.maxCoeff()).exp();
  weights /= weights.sum();
  for (int at = 0; at < counts; ++at) visit(std::ceil(low) + at, weights[at]);
}

/// The law of a factor that multiplies every area's mean alike, as a mixture of narrow gamma laws.
struct SharedError {
  static constexpr int parts = 13;
  using Parts = Eigen::Array<double, parts, 1>;

  /// A factor of exactly 1.
  SharedError() = default;
  /// The factor's logarithm follows Student's law, at one of these scales with these chances.
  SharedError(const Eigen::ArrayXd& scales, const Eigen::ArrayXd& chances);

  Parts weight = Parts::Constant(1.0 / parts);
  Parts factor = Parts::Ones();
  Parts variance = Parts::Zero();  ///< Within each part, relative to its squared factor.
};

/// The law of a count whose mean is `centre` times a shared error. Each of that error's parts makes
/// it negative binomial.
class CountLaw {
 public:
  CountLaw(double centre, Dispersion dispersion, const SharedError& shared);

  double mean() const { return (weights_ * means_).sum(); }
  /// The probability of no more than this.
  double at_most(double count);
  /// The least count at which at_most() reaches the probability.
  double quantile(double probability);
  /// Of one count, or of all from `low` to `high`.
  double log_probability(double low, double high);

 private:
  using Parts = SharedError::Parts;

  void sum_next();
  double at_most_large(double count) const;

  Parts weights_, means_, sizes_;
  Parts next_;  ///< Each part's weighted probability of the first count that has no sum yet.
  Parts odds_;
  std::vector<double> sums_;  ///< at_most() of 0, 1 and so on, as far as it has been needed.
};

}  // namespace gsom::forecasting
