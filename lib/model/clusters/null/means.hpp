#pragma once

#include "model/clusters/null/counts.hpp"

namespace gsom::clusters {

/// Weighted least squares on a level for each period, slopes for the covariates and, if there are
/// several periods, a level for each area.
class Effects {
 public:
  Effects(int areas, Vector weights, DenseMatrix covariates);
  /// The fit to residuals / weights, which is a step in the log or the log odds.
  Vector step_for(const Vector& residuals) const;
  /// What would be left of these residuals after fitting the effects again.
  Vector unexplained(const Vector& residuals) const {
    return residuals - weights_.cwiseProduct(step_for(residuals));
  }

 private:
  Vector levels_for(Vector residuals) const;

  int areas_;
  Vector weights_;
  Vector per_area_, per_period_;  ///< One over the sums of the weights, or 0.
  DenseMatrix directions_;        ///< What the levels leave of the covariates, made orthonormal.
};

struct Moments {
  double mean = 0, variance = 0;
};

/// Of a count with this mean, given that it lies from `least` to `most`.
Moments moments_in_range(const Counts& counts, int cell, double mean, double dispersion,
                         double least, double most);

/// The likeliest means with no cluster.
struct Means {
  Vector expected;
  /// The counts. One that was suppressed is the mean of those that it could be, given `expected`.
  Vector filled;
  Vector doubt;  ///< The variance of those that it could be.
};

Means fit_means(const Counts& counts, double dispersion);

}  // namespace gsom::clusters
