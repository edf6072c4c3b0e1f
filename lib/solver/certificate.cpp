#include "solver/certificate.hpp"

#include <algorithm>
#include <limits>

#include "solver/blocks.hpp"
#include "solver/tuning.hpp"

namespace gsom {

// The duality gap is the loss's share plus Σ λ|c·x| − v·(c·x). No term is negative, so nothing
// cancels, and a gap far below the rounding of the objective is still measured.
Certificate certificate_of(const Smooth& loss, const Vector& x, const Evaluation& at,
                           PenaltySums penalty, Vector& residual) {
  const LossScale scale = loss.scale();
  const double slackness = penalty.slackness;
  const double objective = at.value + penalty.cost;
  const double tame_cost =
      std::abs(at.value - loss.least_value()) + tuning::certificate::most_penalty * scale.cost;
  const double cost = std::abs(objective - loss.least_value());
  if (cost > tame_cost) {
    // A wild value cannot move by less than its own rounding.
    const auto rounding =
        std::numeric_limits<double>::epsilon() * (x.array() * at.curvature.array()).abs();
    residual = (residual.array().abs() <= rounding).select(0, residual);
  }
  const LossGap share = loss.gap(at, residual);

  Certificate result;
  result.dual = share.dual;
  if (!std::isfinite(objective + slackness + share.bounded + share.estimated)) return result;
  result.objective = objective;
  result.size = std::min(cost, tame_cost);
  result.residual_cost = share.bounded + share.estimated;
  const auto relative = [&](double amount, double floor) {
    const double size = std::max(result.size, floor * scale.cost);
    return amount > 0 ? amount / size : 0;
  };
  const double estimated =
      relative(share.estimated, tuning::certificate::least_divisor_of_estimate);
  result.gap = relative(slackness + share.bounded, tuning::certificate::least_divisor) + estimated;
  result.progress =
      relative(slackness + share.bounded, tuning::certificate::least_divisor_of_progress) +
      estimated;
  return result;
}

Certifier::Certifier(const Smooth& loss, const Penalty& penalty)
    : loss_(loss), penalty_(penalty), scale_(loss.scale()) {}

Certificate Certifier::judge(const Vector& x, const Vector& v, const Vector& differences) {
  loss_.evaluate(x, at_);
  residual_ = at_.gradient;
  penalty_.add_transposed(v, residual_);
  const Eigen::Array2d sums = sum_blocks(v.size(), [&](Block in) {
    const auto costs = in(penalty_.weights()) * in(differences).abs();
    return Eigen::Array2d(costs.sum(), (costs - in(v)*in(differences)).sum());
  });
  return certificate_of(loss_, x, at_, {sums[0], sums[1]}, residual_);
}

void Certifier::certify(Iterate& point) {
  point.v = point.v.cwiseMin(penalty_.weights()).cwiseMax(-penalty_.weights());
  penalty_.apply_rounded(point.x, std::numeric_limits<double>::epsilon() * scale_.x, differences_);
  point.certificate = judge(point.x, point.v, differences_);
}

double Certifier::objective(const Vector& x) {
  penalty_.apply_rounded(x, std::numeric_limits<double>::epsilon() * scale_.x, differences_);
  return loss_.value(x) + penalty_.weights().dot(differences_.cwiseAbs());
}

void Certifier::significant_differences(const Vector& x, Vector& result) const {
  penalty_.apply_rounded(x, tuning::certificate::insignificant_difference * scale_.x, result);
}

void Certifier::snap_and_certify(Iterate& point) {
  significant_differences(point.x, differences_);
  point.zero.resize(penalty_.rows());
  for (int k = 0; k < penalty_.rows(); ++k) {
    point.zero[k] = static_cast<char>(point.zero[k] | static_cast<int>(differences_[k] == 0));
  }
  penalty_.snap(point.zero, point.x);
  certify(point);
}

}  // namespace gsom
