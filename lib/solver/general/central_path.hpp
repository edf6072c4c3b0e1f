#pragma once

#include "solver/general/step_system.hpp"

namespace gsom {

/// Mehrotra's predictor and corrector, as in the textbook. Each row has Gx − offset = p − q. Its p
/// is paired with the multiplier's room below its upper limit, and q, which a constraint lacks,
/// with its room above −λ. The path drives each pair's product to zero.
class CentralPath {
 public:
  CentralPath(const Task& task, const AllRows& rows, StepSystem& system);

  /// False if the linear solver failed.
  bool step();

  const WideVector& x() const { return x_; }
  const WideVector& v() const { return v_; }
  /// The sum of the products, which is the duality gap once the equations hold.
  double products() const { return (parts_ * rooms_).sum(); }
  Vector compliance() const { return by_row(parts_ / rooms_, 1); }
  /// The sign that each row will end with, as the last step shows it.
  const Eigen::ArrayXi& signs() const { return signs_; }

 private:
  using Array = Eigen::ArrayXd;

  /// For each row, the entry for its p plus `sign` times that for its q.
  Vector by_row(const Array& pairs, double sign) const;
  bool aim_at(const Array& products);
  double longest_step() const;
  void read_signs();

  const Task& task_;
  const AllRows& rows_;
  StepSystem& system_;
  WideVector x_, v_;
  Array parts_, rooms_;  ///< Of each row's p, and then of each q.
  Vector values_, residual_;
  Vector dx_, dv_;
  Array part_steps_, room_steps_;
  Eigen::ArrayXi signs_;
};

}  // namespace gsom
