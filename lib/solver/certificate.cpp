#include "solver/certificate.hpp"

#include <algorithm>
#include <limits>

#include "linear/wide.hpp"
#include "solver/blocks.hpp"
#include "solver/constraints.hpp"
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
  const LossGap share = loss.gap(x, at, residual);

  Certificate result;
  result.dual = share.dual;
  if (!std::isfinite(objective + slackness + share.bounded + share.estimated + share.per_root_cost))
    return result;
  result.objective = objective;
  result.size = std::min(cost, tame_cost);
  const auto divisor = [&](double floor) {
    return std::max(result.size, floor * share.cost_scale.value_or(scale.cost));
  };
  const auto relative = [&](double amount, double floor) {
    return amount > 0 ? amount / divisor(floor) : 0;
  };
  result.divisor = divisor(tuning::certificate::least_divisor);
  const double by_root = share.per_root_cost * std::sqrt(result.divisor);
  result.residual_cost = share.bounded + share.estimated + by_root;
  const double estimated =
      relative(share.estimated, tuning::certificate::least_divisor_of_estimate) +
      relative(by_root, tuning::certificate::least_divisor);
  result.gap = relative(slackness + share.bounded, tuning::certificate::least_divisor) + estimated;
  result.progress =
      relative(slackness + share.bounded, tuning::certificate::least_divisor_of_progress) +
      estimated;
  return result;
}

double Iterate::difference(const Penalty::Row& row) const {
  if (!precise()) return row.dot(x);
  Wide sum;
  for (int at = 0; at < row.size(); ++at)
    sum.add_product(row.values[at], {x[row.columns[at]], x_rest[row.columns[at]]});
  return sum.rounded();
}

Certifier::Certifier(const Smooth& loss, const Penalty& penalty)
    : loss_(loss), penalty_(penalty), scale_(loss.scale()) {}

Certificate Certifier::judge(const Vector& x, const Vector& v, const Vector& differences) {
  loss_.evaluate(x, at_);
  const PenaltySums sums = measure(v, differences);
  return certificate_of(loss_, x, at_, sums, residual_);
}

/// Sets differences_ and residual_, without forgiving any rounding, and returns the penalty's sums.
PenaltySums Certifier::measure_precisely(const Iterate& point) {
  differences_.resize(penalty_.rows());
  WideVector residual(at_.gradient);
  Wide cost, slackness;
  for (int k = 0; k < penalty_.rows(); ++k) {
    const Penalty::Row row = penalty_.row(k);
    const double weight = penalty_.weights()[k];
    Wide v{point.v[k], point.v_rest[k]}, z;
    if (std::abs(v.high) > weight || (std::abs(v.high) == weight && v.low * v.high > 0))
      v = {std::copysign(weight, v.high)};
    for (int at = 0; at < row.size(); ++at) {
      const int j = row.columns[at];
      z.add_product(row.values[at], {point.x[j], point.x_rest[j]});
      residual.add_product(j, row.values[at], v);
    }
    const double value = differences_[k] = z.rounded(), side = value > 0 ? 1 : -1;
    cost.add(weight * std::abs(value));
    slackness.add(((weight - side * v.high) - side * v.low) * std::abs(value));
  }
  residual_ = residual.rounded();
  return {cost.rounded(), slackness.rounded()};
}

PenaltySums Certifier::measure(const Vector& v, const Vector& differences) {
  residual_ = at_.gradient;
  penalty_.add_transposed(v, residual_);
  const Eigen::Array2d sums = sum_blocks(v.size(), [&](Block in) {
    const auto costs = in(penalty_.weights()) * in(differences).abs();
    return Eigen::Array2d(costs.sum(), (costs - in(v)*in(differences)).sum());
  });
  return {sums[0], sums[1]};
}

void Certifier::certify(Iterate& point) {
  const Constraints* constraints = penalty_.constraints();
  if (constraints != nullptr) constraints->enforce(point.x, point.x_rest);
  loss_.evaluate(point.x, at_);
  PenaltySums sums;
  if (point.precise()) sums = measure_precisely(point);
  point.v = point.v.cwiseMin(penalty_.weights()).cwiseMax(-penalty_.weights());
  if (!point.precise()) {
    penalty_.apply_rounded(point.x, std::numeric_limits<double>::epsilon() * scale_.x,
                           differences_);
    sums = measure(point.v, differences_);
  }
  if (constraints != nullptr && point.reactions.size() > 0) {
    point.reactions = point.reactions.cwiseMax(0);
    residual_ -= constraints->rows().transpose() * point.reactions;
    sums.slackness += point.reactions.dot(constraints->margins(point.x, point.x_rest));
  }
  point.certificate = certificate_of(loss_, point.x, at_, sums, residual_);
}

double Certifier::objective(const Vector& x) {
  penalty_.apply_rounded(x, std::numeric_limits<double>::epsilon() * scale_.x, differences_);
  return loss_.value(x) + penalty_.weights().dot(differences_.cwiseAbs());
}

void Certifier::significant_differences(const Vector& x, Vector& result) const {
  penalty_.apply_rounded(x, tuning::certificate::insignificant_difference * scale_.x, result);
}

void Certifier::snap_and_certify(Iterate& point) {
  point.zero.resize(penalty_.rows());
  if (point.precise()) {
    // Its true kinks may be smaller than any rounding of x.
    certify(point);
    for (int k = 0; k < penalty_.rows(); ++k)
      point.zero[k] = static_cast<char>(point.zero[k] != 0 || differences_[k] == 0);
    return;
  }
  significant_differences(point.x, differences_);
  for (int k = 0; k < penalty_.rows(); ++k) {
    point.zero[k] = static_cast<char>(point.zero[k] | static_cast<int>(differences_[k] == 0));
  }
  penalty_.snap(point.zero, point.x);
  certify(point);
}

}  // namespace gsom
