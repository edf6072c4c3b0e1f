#pragma once

namespace gsom::posterior {

struct Normal {
  double mean = 0;
  double variance = 1;
};

/// Φ(z).
double normal_below(double z);
/// The z with Φ(z) = probability.
double normal_quantile(double probability);

/// The mean and variance of a mixture, built up part by part.
class MixtureMoments {
 public:
  /// `origin` is near the mean, so that the variance does not cancel.
  explicit MixtureMoments(double origin) : origin_(origin) {}
  void add(double weight, Normal part) {
    const double away = part.mean - origin_;
    first_ += weight * away;
    second_ += weight * (part.variance + away * away);
  }
  Normal law() const { return {origin_ + first_, second_ - first_ * first_}; }

 private:
  double origin_, first_ = 0, second_ = 0;
};

}  // namespace gsom::posterior
