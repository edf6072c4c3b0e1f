#include "solver/losses/custom.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/fail.hpp"
#include "linear/cholesky.hpp"
#include "solver/losses/quadratic.hpp"
#include "solver/tuning.hpp"

namespace gsom {

CustomLoss::CustomLoss(const Loss& loss, Vector units)
    : loss_(&loss), units_(std::move(units)), start_(loss.start()) {
  if (start_.size() != loss.size()) {
    fail("The loss starts from {} values, where {} were expected.", start_.size(), loss.size());
  }
  if (units_.size() == 0) units_.setOnes(loss.size());
  start_.array() /= units_.array();
  Evaluation at;
  evaluate(start_, at);
  if (!std::isfinite(at.value)) {
    fail("The loss is {} at its start. Override start() with a point where it is finite.",
         at.value);
  }
  check_symmetric(loss.hessian(loss.start()), "The loss's Hessian");
  // Far from its minimum a loss may be flat, and Newton's step endless. So each unknown is given at
  // least the curvature of a parabola that has its slope and its share of the cost.
  unit_curvatures_ = at.curvature.cwiseAbs();
  if (at.value != 0) {
    unit_curvatures_ =
        unit_curvatures_.cwiseMax(at.gradient.cwiseAbs2() * (size() / (2 * std::abs(at.value))));
  }
  scale_ = scale_at(start_, at.gradient, unit_curvatures_);
}

void CustomLoss::evaluate(const Vector& x, Evaluation& result) const {
  const Vector own = x.cwiseProduct(units_);
  result.value = loss_->value(own);
  result.gradient.setZero(size());
  result.curvature.setZero(size());
  if (!std::isfinite(result.value)) return;
  loss_->gradient(own, result.gradient);
  const SparseMatrix hessian = loss_->hessian(own);
  if (result.gradient.size() != size() || hessian.rows() != size() || hessian.cols() != size()) {
    fail("The loss has {} unknowns, but gave a gradient of {} values and a Hessian of {} × {}.",
         size(), result.gradient.size(), hessian.rows(), hessian.cols());
  }
  check_finite(result.gradient, "the loss's gradient");
  check_finite(hessian, "the loss's Hessian");
  result.gradient.array() *= units_.array();
  hessian_ = lower_triangle(units_.asDiagonal() * hessian * units_.asDiagonal());
  result.curvature = hessian_.diagonal();
}

std::unique_ptr<Smooth> CustomLoss::model_at(const Vector& x, double damping) const {
  Evaluation at;
  evaluate(x, at);
  if (convex()) at.curvature += damping * (scale_.curvature - at.curvature.array()).max(0).matrix();
  const auto cholesky = make_cholesky(hessian_, 1);
  LowerMatrix shifted = hessian_;
  const auto definite_with = [&](double shift) {
    shifted.diagonal() = at.curvature.array() + shift;
    return cholesky->factor(shifted);
  };
  double shift = tuning::models::trace_shift * scale_.curvature;
  if (!definite_with(shift)) {
    shift = tuning::models::first_shift * scale_.curvature;
    while (std::isfinite(shift) && !definite_with(shift)) shift *= 2;
    // Barely definite would mean a nearly endless step.
    definite_with(2 * shift);
  }
  auto model = std::make_unique<QuadraticForm>(shifted, x, at.gradient, at.value);
  model->set_scale(scale_);  // Its own would come from the flat places.
  return model;
}

}  // namespace gsom
