#pragma once

#include "solver/losses/smooth.hpp"

namespace gsom {

/// A user's own loss, which is minimised through its quadratic models. It must outlive this.
class CustomLoss final : public Smooth {
 public:
  /// With `units`, the unknowns are the user's divided by them.
  explicit CustomLoss(const Loss& loss, Vector units = {});

  int size() const override { return loss_->size(); }
  Vector start() const override { return start_; }
  bool convex() const override { return loss_->convex(); }
  double value(const Vector& x) const override { return loss_->value(x.cwiseProduct(units_)); }

  void evaluate(const Vector& x, Evaluation& result) const override;
  LossScale scale() const override { return scale_; }
  const LowerMatrix* sparse_hessian() const override { return &hessian_; }
  bool needs_models() const override { return true; }
  std::unique_ptr<Smooth> model_at(const Vector& x, double damping) const override;
  Vector unit_curvatures() const override { return unit_curvatures_; }
  std::unique_ptr<Smooth> in_units(const Vector& units) const override {
    return std::make_unique<CustomLoss>(*loss_, units_.cwiseProduct(units));
  }

 private:
  const Loss* loss_;
  Vector units_, start_, unit_curvatures_;
  mutable LowerMatrix hessian_;
  LossScale scale_;
};

}  // namespace gsom
