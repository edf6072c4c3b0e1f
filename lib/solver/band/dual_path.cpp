#include "solver/band/dual_path.hpp"

#include <algorithm>

#include "solver/band/tuning.hpp"
#include "solver/blocks.hpp"
#include "solver/tuning.hpp"

namespace gsom {

DualPath::DualPath(BandRoot& system, const Array& bounds, const Array& z, double product)
    : system_(system),
      first_z_(z),
      z_(z),
      p_(product / bounds),
      q_(p_),
      room_up_(bounds),
      room_down_(bounds),
      sums_(2 * product * static_cast<double>(z.size()), 0, 0) {
  for (Array* array : {&inverse_room_up_, &inverse_room_down_, &weights_, &dv_, &dp_, &dq_})
    array->resize(z.size());
}

// Mehrotra's predictor aims at products of zero. Then the room above v falls by the share
// up = dv/(λ − v) of itself and p by 1 − up, and likewise below. So after a step of length t the
// products are (1 − t + t²·up·(1 − up)) times what they were.
double DualPath::predict() {
  for_blocks(z_.size(), [&](Block in) {
    in(inverse_room_up_) = in(room_up_).inverse();
    in(inverse_room_down_) = in(room_down_).inverse();
    in(weights_) = (in(p_)*in(inverse_room_up_) + in(q_)*in(inverse_room_down_)).inverse();
    in(dv_) = in(z_);
  });
  system_.factor(weights_);
  system_.solve(dv_);
  const auto follow = [&](Block in) {
    const auto up = in(dv_)*in(inverse_room_up_);
    const auto down = -in(dv_)*in(inverse_room_down_);
    in(dp_) = in(p_) * (up - 1);
    in(dq_) = in(q_) * (down - 1);
    return Eigen::Array2d(up.max(down).max(1 - up.min(down)).maxCoeff(),
                          (in(dv_) * (in(dq_)-in(dp_))).sum());
  };
  const Eigen::Array2d found =
      sum_blocks(z_.size(), follow, [](const Eigen::Array2d& a, const Eigen::Array2d& b) {
        return Eigen::Array2d(std::max(a[0], b[0]), a[1] + b[1]);
      });
  const double reach = 1 / found[0], fall = 1 - reach + reach * reach * found[1] / products();
  return fall * fall * fall * products() / static_cast<double>(2 * z_.size());
}

void DualPath::correct(double tau) {
  // For now dp_ and dq_ take the products' targets, divided by the rooms.
  for_blocks(z_.size(), [&](Block in) {
    const auto up = in(dv_)*in(inverse_room_up_);
    const auto down = -in(dv_)*in(inverse_room_down_);
    // The second-order term overshoots in a row where the predictor does.
    in(dv_) *= (tuning::path::trusted_overshoot / up.max(down).max(1 - up.min(down))).min(1);
    in(dp_) = (tau + in(dp_)*in(dv_)) * in(inverse_room_up_);
    in(dq_) = (tau - in(dq_)*in(dv_)) * in(inverse_room_down_);
    in(dv_) = in(z_)-in(dp_) + in(dq_);
  });
  system_.solve(dv_);
  const auto follow = [&](Block in) {
    const auto up = in(dv_)*in(inverse_room_up_);
    const auto down = -in(dv_)*in(inverse_room_down_);
    in(dp_) += in(p_) * (up - 1);
    in(dq_) += in(q_) * (down - 1);
    return Eigen::Array2d(up.max(down).maxCoeff(),
                          -(in(dp_) / in(p_)).min(in(dq_) / in(q_)).minCoeff());
  };
  const Eigen::Array2d speeds = sum_blocks(
      z_.size(), follow,
      [](const Eigen::Array2d& a, const Eigen::Array2d& b) { return Eigen::Array2d(a.max(b)); });
  // Any v within its bounds is feasible, so p and q need not take the same step as it does.
  dual_step_ = 1 / std::max(1.0, speeds[0] / tuning::band::most_of_the_way);
  primal_step_ = 1 / std::max(1.0, speeds[1] / tuning::band::most_of_the_way);
}

void DualPath::step() {
  correct(predict());
  sums_ = sum_blocks(z_.size(), [&](Block in) {
    in(z_) += dual_step_ * ((in(p_) + in(dp_)) - (in(q_) + in(dq_)) - in(z_));
    in(room_up_) -= dual_step_ * in(dv_);
    in(room_down_) += dual_step_ * in(dv_);
    in(p_) += primal_step_ * in(dp_);
    in(q_) += primal_step_ * in(dq_);
    return Eigen::Array3d((in(p_)*in(room_up_) + in(q_)*in(room_down_)).sum(),
                          (in(z_)*in(room_up_)).max(-in(z_)*in(room_down_)).sum(),
                          ((in(room_down_)-in(room_up_)) * (in(first_z_) + in(z_))).sum() / 4);
  });
}

// Of each pair, the one that has just shrunk faster is heading for zero (Tapia's test).
DualPath::Array DualPath::signs() const {
  return (-dual_step_ * dv_ * p_ < primal_step_ * dp_ * room_up_).cast<double>() -
         (dual_step_ * dv_ * q_ < primal_step_ * dq_ * room_down_).cast<double>();
}

}  // namespace gsom
