#pragma once

#include <memory>
#include <vector>

#include "solver/losses/regressors.hpp"
#include "solver/losses/smooth.hpp"

namespace gsom {

/// g(Ax), for a convex g that is a sum over the rows of A.
class Regression final : public Smooth {
 public:
  Regression(std::shared_ptr<const Regressors> a, std::shared_ptr<const Smooth> g);

  int size() const override { return a_->columns(); }
  LossScale scale() const override { return scale_; }
  std::shared_ptr<const Regressors> design() const override { return a_; }
  bool constant_hessian() const override { return g_->constant_hessian(); }
  bool needs_models() const override { return g_->needs_models(); }
  Vector unit_curvatures() const override { return diagonal_; }
  double value(const Vector& x) const override { return g_->value(a_->times(x)); }

  Vector start() const override;
  void evaluate(const Vector& x, Evaluation& result) const override;
  /// Also gives the slopes of g.
  void evaluate(const Vector& x, Evaluation& result, Vector& row_slopes) const;
  SparseMatrix hessian(const Vector& x) const override;
  LossGap gap(const Vector& x, const Evaluation& at, const Vector& residual) const override;
  double trusted_share(const Vector& x, const Vector& step) const override;
  bool falls_for_ever(const Vector& direction) const override;
  std::unique_ptr<Smooth> model_at(const Vector& x, double damping) const override;
  std::unique_ptr<Smooth> in_units(const Vector& units) const override;

  /// The loss on Regressors::merged().
  Regression merged(const std::vector<int>& labels, int count) const {
    return {a_->merged(labels, count), g_};
  }
  /// The same loss, with an A that is taken as matrix-free.
  Regression by_products() const { return {hide_entries(a_), g_}; }

 private:
  double weighted_square(const Vector& image) const { return weights_.dot(image.cwiseAbs2()); }

  std::shared_ptr<const Regressors> a_;
  std::shared_ptr<const Smooth> g_;
  Vector weights_, diagonal_;  ///< The curvatures of g and of the whole, where each term is least.
  Eigen::ArrayXd inverse_lengths_;  ///< Of the columns, under those weights.
  LossScale scale_;
};

}  // namespace gsom
