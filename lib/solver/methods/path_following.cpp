#include "solver/methods/path_following.hpp"

#include <algorithm>

#include "solver/losses/separable.hpp"

namespace gsom {

namespace {

/// A zero count falls until its curvature is about the penalty's weight, and Newton's method would
/// take an iteration for each factor of e on the way.
void sink_zero_counts(const Task& task, Vector& x) {
  const auto* loss = dynamic_cast<const Separable*>(&task.loss);
  const double resting = task.resting_curvature();
  for (int i = 0; loss != nullptr && i < x.size(); ++i) {
    if (loss->slide(i) != 0)
      x[i] +=
          loss->slide(i) * std::log(std::max(1.0, 10 * loss->term(i, x[i]).curvature / resting));
  }
}

}  // namespace

PathFollowing::PathFollowing(const Task& task, const Iterate& start)
    : task_(task), certifier_(task.loss, task.penalty), x_(start.x), v_(start.v) {
  if (!task.warm) sink_zero_counts(task, x_);
  task.penalty.apply(x_, z_);
  certificate_ = certifier_.judge(x_, v_, z_);
  task.penalty.stiffness(certifier_.evaluation().curvature, 1e-2 * task.resting_curvature(),
                         stiffness_);
  if (task.warm) {
    start_warm(certificate_.gap * std::abs(certificate_.objective));
  } else {
    start_cold();
  }
  certificate_ = certifier_.judge(x_, v_, z_);
}

void PathFollowing::start_cold() {
  const auto weights = task_.penalty.weights().array();
  const auto z = z_.array();
  // At least a little, for a start at which every row is zero.
  const Array least =
      1e-2 * task_.loss.scale().x * (task_.loss.scale().curvature / stiffness_.array()).sqrt();
  const Array margin = least.max((weights * z.abs()).sum() / weights.sum());
  v_.setZero();
  room_up_ = room_down_ = weights;
  p_ = z.max(0) + margin;
  q_ = (-z).max(0) + margin;
}

/// Moves each row the shortest way, in its own units, to where both of its products are τ.
void PathFollowing::start_warm(double gap) {
  const Vector& weights = task_.penalty.weights();
  const double tau = 2 * std::max(gap, 1e-12 * task_.loss.scale().cost) / task_.penalty.rows();
  for (Array* array : {&p_, &q_, &room_up_, &room_down_}) array->resize(v_.size());
  for (int k = 0; k < v_.size(); ++k) {
    const double stiffness = 3 * stiffness_[k];
    const auto room = [&](double side) {
      const double lean = weights[k] - side * (v_[k] + stiffness * z_[k]);
      const double root = std::sqrt(lean * lean + 4 * stiffness * tau);
      return lean > 0 ? (lean + root) / 2 : 2 * stiffness * tau / (root - lean);
    };
    const double up = room(1), down = room(-1);
    const double small = std::min(up, down) * std::min(1.0, 2 * weights[k] / (up + down));
    room_up_[k] = up <= down ? small : 2 * weights[k] - small;
    room_down_[k] = up <= down ? 2 * weights[k] - small : small;
    v_[k] = (room_down_[k] - room_up_[k]) / 2;
    p_[k] = tau / room_up_[k];
    q_[k] = tau / room_down_[k];
  }
}

bool PathFollowing::find_direction() {
  pull_ = -weights_.array() * (z_.array() - target_up_ + target_down_);
  dx_ = -certifier_.residual();
  task_.penalty.add_transposed(pull_, dx_);
  if (!task_.newton.solve(dx_)) return false;
  task_.penalty.apply(dx_, dz_);
  dv_ = weights_.array() * dz_.array() - pull_.array();
  dp_ = target_up_ + p_ * (dv_ * over_up_ - 1);
  dq_ = target_down_ - q_ * (dv_ * over_down_ + 1);
  return true;
}

double PathFollowing::longest_step() const {
  const double fastest =
      (dv_ * over_up_).max(-dv_ * over_down_).max(-dp_ / p_).max(-dq_ / q_).maxCoeff();
  return 1 / std::max(fastest, 1e-3);
}

double PathFollowing::mean_product(double step) const {
  return ((p_ + step * dp_) * (room_up_ - step * dv_) +
          (q_ + step * dq_) * (room_down_ + step * dv_))
             .mean() /
         2;
}

bool PathFollowing::step() {
  const double resting = task_.resting_curvature();
  const Evaluation& at = certifier_.evaluation();
  if (!task_.loss.constant_hessian()) {
    task_.penalty.stiffness(at.curvature, 1e-2 * resting, stiffness_);
  }
  over_up_ = room_up_.inverse();
  over_down_ = room_down_.inverse();
  // The last term is a proximal one on v. It caps the weights, and does not move the solution.
  const double limit = task_.newton.stiffness_limit();
  weights_ = (p_ * over_up_ + q_ * over_down_ + (limit * stiffness_.array()).inverse()).inverse();
  if (!task_.newton.factor(task_.loss, at, 1e-9 * resting, task_.penalty, weights_)) {
    return false;
  }

  target_up_.setZero(v_.size());
  target_down_.setZero(v_.size());
  if (!find_direction()) return false;
  const double now = mean_product(0);
  const double reach = std::min(longest_step(), task_.loss.trusted_share(x_, dx_));
  const double fall = mean_product(reach) / now;
  const double tau = now * fall * fall * fall;
  // After a short predictor, its second-order term overshoots.
  const double trust = std::min(1.0, 3 * reach);
  target_up_ = (tau + trust * dp_ * dv_) * over_up_;
  target_down_ = (tau - trust * dq_ * dv_) * over_down_;
  if (!find_direction()) return false;

  const double step = std::min(0.995 * longest_step(), task_.loss.trusted_share(x_, dx_));
  x_ += step * dx_;
  z_ += step * dz_;
  v_.array() += step * dv_;
  room_up_ -= step * dv_;
  room_down_ += step * dv_;
  p_ += step * dp_;
  q_ += step * dq_;
  certificate_ = certifier_.judge(x_, v_, z_);
  return true;
}

void PathFollowing::copy_to(Iterate& point) const {
  point.x = x_;
  point.v = v_;
  point.certificate = certificate_;
  point.zero.resize(v_.size());
  for (int k = 0; k < v_.size(); ++k) {
    point.zero[k] =
        static_cast<char>(std::abs(z_[k]) * stiffness_[k] < std::min(room_up_[k], room_down_[k]));
  }
}

}  // namespace gsom
