#pragma once

#include "solver/task.hpp"

namespace gsom {

/// Stage 2. With Cx = p − q, it drives (λ − v)p = (λ + v)q = τ to zero by Mehrotra's predictor and
/// corrector. The Newton matrix is GSOM's, with smooth weights where that has 0 or γ.
class PathFollowing {
 public:
  enum class Pace {
    bold,
    /// Bold, from where sweeps have stalled. Their error lies in the smoothest directions, which
    /// the gap understates, and the residual can take a dozen steps to clear.
    after_sweeps,
    careful,
  };

  PathFollowing(const Task& task, const Iterate& start, Pace pace);

  /// False if the linear solver failed.
  bool step();
  /// From here on, takes only steps that every row can take.
  void slow_down() { setbacks_left_ = 0; }
  const Certificate& certificate() const { return certificate_; }
  double mean_product() const { return mean_product(0); }
  /// The current point, with the rows that are heading for zero flagged.
  void copy_to(Iterate& point) const;
  /// The nearby point at which those rows are zero, if they can be, certified. It reuses the factor
  /// of step(), and so must follow that directly.
  Iterate pin_zeros() const;

 private:
  using Array = Eigen::ArrayXd;

  void start_cold();
  void start_warm(double gap);
  bool find_direction();
  /// Whether a few rows may be held back so that the rest take a longer step. On a large map, some
  /// row always blocks it.
  bool bold() const { return setbacks_left_ > 0; }
  /// The step at which this share of the rows would have passed zero.
  double longest_step(double share_blocked) const;
  /// The longest step that keeps every multiplier within its bounds.
  double safe_dual_step() const;
  /// Whether a factorisation costs so much that extra solves and trial steps are worth while.
  bool costly() const;
  bool correct_centring(double tau);
  void take_step(double step, double safe, double product, double tau);
  double mean_product(double step) const;
  void advance(double step, double held_product);

  const Task& task_;
  Certifier certifier_;
  Certificate certificate_;
  Vector x_, v_, z_, dx_, dz_;  ///< z is Cx.
  Vector stiffness_;
  Vector weights_;  ///< W = 1/(p/(λ − v) + q/(λ + v)).
  Vector pull_;     ///< −Wr in find_direction().
  Array p_, q_;     ///< The positive and negative parts of z, both kept above 0.
  Array dp_, dq_, dv_;
  /// λ − v and λ + v, kept apart from v because they become far smaller than its rounding.
  Array room_up_, room_down_;
  Array inverse_room_up_, inverse_room_down_;
  Array target_up_, target_down_;  ///< For the products with p and q, divided by the rooms.
  Array speed_;  ///< For each row, the inverse of the step at which it would reach zero.
  double top_speed_ = 0;
  Pace pace_;
  int setbacks_left_;  ///< How many more steps may gain nothing before it stops being bold.
};

}  // namespace gsom
