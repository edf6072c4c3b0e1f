#pragma once

#include "solver/losses/smooth.hpp"

namespace gsom {

/// value + slope·d + ½dᵀHd, with d = x − origin and H positive semidefinite.
class QuadraticForm : public Smooth {
 public:
  QuadraticForm(const LowerMatrix& hessian, Vector origin, Vector slope, double value);

  int size() const override { return static_cast<int>(origin_.size()); }
  Vector start() const override { return origin_; }
  void evaluate(const Vector& x, Evaluation& result) const override;
  LossScale scale() const override { return scale_; }
  const LowerMatrix* sparse_hessian() const override { return &hessian_; }
  bool constant_hessian() const override { return true; }
  void set_scale(const LossScale& scale) { scale_ = scale; }

 private:
  LowerMatrix hessian_;
  Vector origin_, slope_, diagonal_;
  double value_;
  LossScale scale_;
};

/// The scale of a loss at x, from the Newton step that each unknown would take alone.
LossScale scale_at(const Vector& x, const Vector& gradient, const Vector& curvature);

/// Throws InputError, naming an entry of `what` that differs from its mirror image.
void check_symmetric(const SparseMatrix& matrix, std::string_view what);

}  // namespace gsom
