#pragma once

#include <memory>

#include "solver/losses/separable.hpp"

namespace gsom {

/// The least, over an effect v for each unknown, of f(x + v) + v²/(2·deviation²).
class AreaEffects final : public Separable {
 public:
  AreaEffects(std::shared_ptr<const Separable> inner, double deviation);

  /// The best v.
  double effect(int i, double x) const;
  /// The same for every unknown.
  Vector effects(const Vector& x) const;

  Term term(int i, double x) const override;
  void terms(std::span<const int> members, const Terms::Values& x, Terms& result) const override;
  double common_value(std::span<const int> members, double pull, double low,
                      double high) const override;
  bool observed(int i) const override { return inner_->observed(i); }
  int falling_direction(int i) const override { return inner_->falling_direction(i); }
  double curvature_growth() const override { return inner_->curvature_growth(); }
  bool constant_hessian() const override { return inner_->constant_hessian(); }

 private:
  /// Also gives the inner term where it was last evaluated, and the v of that.
  double effect(int i, double x, Term& last, double& last_effect) const;
  /// Sets the terms, and returns the best v of each.
  Terms::Values solve_batch(std::span<const int> members, const Terms::Values& x,
                            Terms& result) const;
  /// The term, from the inner one at an effect `near` that is within rounding of the best, v.
  Term profile(const Term& inner, double near, double v) const;

  std::shared_ptr<const Separable> inner_;
  double precision_;
  bool exponential_ = false;  ///< Whether each inner term is a multiple of eˣ, and a line.
  Vector shrinkage_;          ///< How far v goes towards the term's own minimum, to first order.
};

}  // namespace gsom
