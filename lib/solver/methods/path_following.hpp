#pragma once

#include "solver/task.hpp"

namespace gsom {

/// Stage 1. With Cx = p − q, it drives (λ − v)p = (λ + v)q = τ to zero by Mehrotra's predictor and
/// corrector. The Newton matrix is GSOM's, with smooth weights where that has 0 or γ.
class PathFollowing {
 public:
  PathFollowing(const Task& task, const Iterate& start);

  /// False if the linear solver failed.
  bool step();
  const Certificate& certificate() const { return certificate_; }
  /// The current point, with the rows that are heading for zero flagged.
  void copy_to(Iterate& point) const;

 private:
  using Array = Eigen::ArrayXd;

  void start_cold();
  void start_warm(double gap);
  bool find_direction();
  double longest_step() const;
  double mean_product(double step) const;

  const Task& task_;
  Certifier certifier_;
  Certificate certificate_;
  Vector x_, v_, z_, dx_, dz_;  ///< z is Cx.
  Vector stiffness_, weights_, pull_;
  Array p_, q_, dp_, dq_, dv_;
  /// λ − v and λ + v, kept apart from v because they become far smaller than its rounding.
  Array room_up_, room_down_;
  Array over_up_, over_down_;      ///< Their reciprocals.
  Array target_up_, target_down_;  ///< For the products with p and q, divided by the rooms.
};

}  // namespace gsom
