#pragma once

#include "linear/band_root.hpp"

namespace gsom {

/// Path following on the dual of a quadratic loss with the diagonal Hessian H. There x follows from
/// v, and z = Cx changes by −C·H⁻¹·Cᵀ·dv, so neither x nor C is needed along the way. As in
/// PathFollowing, z = p − q, and the products (λ − v)p and (λ + v)q are driven to zero together.
class DualPath {
 public:
  using Array = Eigen::ArrayXd;

  /// It starts from v = 0, with each product at `product`. `system` must outlive this.
  DualPath(BandRoot& system, const Array& bounds, const Array& z, double product);

  void step();

  Array v() const { return (room_down_ - room_up_) / 2; }
  /// The W of the last step.
  const Array& weights() const { return weights_; }
  /// The sign that each row will end with, as the last step shows it.
  Array signs() const;

  double products() const { return sums_[0]; }
  /// The duality gap, and the cost less the loss's least value.
  double gap() const { return sums_[1]; }
  double cost() const { return sums_[1] + sums_[2]; }

 private:
  /// Returns the products that the corrector should aim at.
  double predict();
  void correct(double tau);

  BandRoot& system_;
  Array first_z_, z_, p_, q_;
  Array room_up_, room_down_;  ///< λ − v and λ + v.
  Array inverse_room_up_, inverse_room_down_, weights_;
  Array dv_, dp_, dq_;
  double dual_step_ = 0, primal_step_ = 0;
  Eigen::Array3d sums_;  ///< The products, the gap, and the dual's value.
};

}  // namespace gsom
