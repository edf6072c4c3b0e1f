#pragma once

#include <memory>
#include <optional>

#include "gsom/loss.hpp"
#include "linear/linear_solver.hpp"

namespace gsom {

class Regressors;

/// What the loss is at one x.
struct Evaluation {
  double value = 0;
  Vector gradient;
  Vector curvature;      ///< The Hessian's diagonal.
  Vector row_curvature;  ///< h, where the loss has a design and its Hessian is Aᵀ·diag(h)·A.
};

/// Typical sizes, so that no constant in the solver depends on the data's units.
struct LossScale {
  double x = 1;
  double curvature = 1;
  double cost = 1;
};

/// The loss's share of the certificate: how far f(x) − (∇f(x) − r)·x is above its least value.
struct LossGap {
  double bounded = 0;    ///< From the unknowns for which the conjugate of f gives it.
  double estimated = 0;  ///< From the rest: |r| times the scale of x.
  bool dual = true;      ///< Whether the certificate is a duality gap.
  /// A further estimated part, which is this times the square root of the cost.
  double per_root_cost = 0;
  /// The scale for the floors under a cost of nearly 0, where that is not LossScale::cost.
  std::optional<double> cost_scale{};
};

/// A loss, with the structure that the solver makes use of.
class Smooth : public Loss {
 public:
  virtual void evaluate(const Vector& x, Evaluation& result) const = 0;
  virtual LossScale scale() const = 0;
  virtual LossGap gap(const Vector& x, const Evaluation& at, const Vector& residual) const;

  /// The whole Hessian at the x last evaluated, unless it is diagonal or there is a design().
  virtual const LowerMatrix* sparse_hessian() const { return nullptr; }
  /// A, where the loss is a sum over the entries of Ax.
  virtual std::shared_ptr<const Regressors> design() const { return nullptr; }
  bool diagonal_hessian() const { return sparse_hessian() == nullptr && !design(); }
  virtual bool constant_hessian() const { return false; }
  /// The share of a Newton step over which the quadratic model can be trusted.
  virtual double trusted_share(const Vector& /*x*/, const Vector& /*step*/) const { return 1; }
  /// A convex quadratic with the same gradient at x, for losses that cannot be minimised directly.
  /// Where the loss is flat, `damping` from 0 to 1 lends the model some curvature.
  virtual std::unique_ptr<Smooth> model_at(const Vector& /*x*/, double /*damping*/) const {
    return nullptr;
  }
  virtual bool needs_models() const { return false; }
  /// Subtracted from the cost before the certificate is made relative to it.
  virtual double least_value() const { return 0; }

  /// Whether the loss falls for ever along this direction, and so has no minimum.
  virtual bool falls_for_ever(const Vector& /*direction*/) const { return false; }

  /// A typical curvature in each unknown, which shows its unit; 0 where there is none. Empty if
  /// the loss itself fixes one unit for all, as for log rates.
  virtual Vector unit_curvatures() const { return {}; }
  /// The loss as a function of x/units. Needed where unit_curvatures() is not empty.
  virtual std::unique_ptr<Smooth> in_units(const Vector& /*units*/) const { return nullptr; }

  double value(const Vector& x) const override;
  void gradient(const Vector& x, Vector& result) const override;
  SparseMatrix hessian(const Vector& x) const override;
};

/// The median of the positive entries, or 0 if there are none.
double typical_size(const Vector& sizes);

/// The lower triangle of a symmetric matrix, with every diagonal entry stored.
LowerMatrix lower_triangle(const SparseMatrix& symmetric);

/// These throw InputError, saying where `what` has a value that is not finite.
void check_finite(const Vector& vector, std::string_view what);
void check_finite(const SparseMatrix& matrix, std::string_view what);

}  // namespace gsom
