#pragma once

#include <memory>

#include "solver/losses/separable.hpp"

namespace gsom {

/// A loss, with further unknowns after its own on which it does not depend.
class LiftedLoss final : public Separable {
 public:
  /// `loss` must outlive this. The further unknowns start at `more`.
  LiftedLoss(const Separable& loss, const Vector& more);

  Term term(int i, double x) const override { return i < own_ ? loss_.term(i, x) : Term(); }
  bool observed(int i) const override { return i < own_ && loss_.observed(i); }
  int falling_direction(int i) const override { return i < own_ ? loss_.falling_direction(i) : 0; }
  void evaluate(const Vector& x, Evaluation& result) const override;
  LossGap gap(const Vector& x, const Evaluation& at, const Vector& residual) const override;
  double trusted_share(const Vector& x, const Vector& step) const override;
  std::unique_ptr<Smooth> model_at(const Vector& x, double damping) const override;

  LossScale scale() const override { return loss_.scale(); }
  double curvature_growth() const override { return loss_.curvature_growth(); }
  bool constant_hessian() const override { return loss_.constant_hessian(); }
  bool convex() const override { return loss_.convex(); }
  bool needs_models() const override { return loss_.needs_models(); }
  double least_value() const override { return loss_.least_value(); }

 private:
  const Separable& loss_;
  int own_;
  std::unique_ptr<Smooth> owned_;  ///< loss_, where that is a model.
};

}  // namespace gsom
