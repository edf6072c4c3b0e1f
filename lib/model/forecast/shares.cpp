#include "model/forecast/shares.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "model/forecast/count_law.hpp"

namespace gsom::forecasting {

Array ShareRegression::log_shares(const Features& features) const {
  const Array logs = features.anchor + (features.areas * slopes_).array();
  return logs - logs.maxCoeff();
}

Array ShareRegression::shares(const Features& features) const {
  // An area of no size has a share too small to matter, which keeps every law well defined.
  constexpr double least_log_share = -60;
  const Array unscaled = log_shares(features).max(least_log_share).exp();
  return unscaled / unscaled.sum();
}

void ShareRegression::learn(const Features& features, const Array& cases, const Array& sizes) {
  const Array used = (!cases.isNaN()).cast<double>(), counts = cases.isNaN().select(0, cases);
  if (counts.sum() <= 0) return;
  const Vector earlier_slopes = slopes_;
  const DenseMatrix earlier_precision = precision_;
  for (int step = 0; step < tuning::most_steps; ++step) {
    Array means = shares(features);
    means *= counts.sum() / (used * means).sum();
    Array weights = used * sizes / (sizes + means);
    for (Eigen::Index area = 0; area < means.size(); ++area) {
      weights[area] *= (tuning::outlier_freedom + 1) /
                       (tuning::outlier_freedom + deviance(counts[area], means[area], sizes[area]));
    }
    // Centring the features by their information is what frees the period's intercept.
    const Vector information = weights * means;
    const DenseMatrix centred =
        features.areas.rowwise() - information.transpose() * features.areas / information.sum();
    precision_ = earlier_precision;
    precision_.selfadjointView<Eigen::Lower>().rankUpdate(
        (information.cwiseSqrt().asDiagonal() * centred).eval().transpose());
    const Vector move = precision_.llt().solve(
        centred.transpose() * (weights * (counts - means)).matrix() -
        earlier_precision.selfadjointView<Eigen::Lower>() * (slopes_ - earlier_slopes));
    const double length = (used * (centred * move).array().abs()).sum() / used.sum();
    slopes_ += move / std::max(1.0, length / tuning::longest_step);
    if (length <= tuning::longest_step) break;
  }
}

}  // namespace gsom::forecasting
