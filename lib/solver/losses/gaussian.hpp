#pragma once

#include "solver/losses/separable.hpp"

namespace gsom {

class Gaussian final : public Separable {
 public:
  /// NaN in y, or a weight of 0, is missing. A `spread` of 0 is worked out from y.
  Gaussian(Vector y, Vector weights, double spread = 0);

  Term term(int i, double x) const override {
    const double residual = x - y_[i];
    return {weights_[i] * residual * residual / 2, weights_[i] * residual, weights_[i]};
  }
  void terms(std::span<const int> members, const Terms::Values& x, Terms& result) const override;
  bool observed(int i) const override { return weights_[i] > 0; }
  double curvature_growth() const override { return 0; }
  bool constant_hessian() const override { return true; }
  double common_value(std::span<const int> members, double pull, double low,
                      double high) const override;
  void slopes(std::span<const int> members, double t, double* result) const override;
  Vector unit_curvatures() const override { return weights_; }
  std::unique_ptr<Smooth> in_units(const Vector& units) const override;

 private:
  Vector y_, weights_;
};

}  // namespace gsom
