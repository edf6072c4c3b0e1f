#pragma once

#include <functional>
#include <memory>

#include "gsom/matrix.hpp"

namespace gsom {

/// The smooth part f of a problem. Derive from it to solve with a function of your own.
class Loss {
 public:
  virtual ~Loss() = default;

  /// The number of unknowns.
  virtual int size() const = 0;
  /// May be infinite outside f's domain, but not at start().
  virtual double value(const Vector& x) const = 0;
  /// `result` has size() entries already.
  virtual void gradient(const Vector& x, Vector& result) const = 0;
  /// Symmetric, with both triangles stored. It may be indefinite if convex() is false.
  virtual SparseMatrix hessian(const Vector& x) const = 0;

  virtual bool convex() const { return true; }
  virtual Vector start() const { return Vector::Zero(size()); }
};

// The built-in losses copy what they need, and throw InputError for sizes that do not match or
// values that they cannot take. In the first five, NaN in the data marks a missing value.

/// ½ Σ wᵢ(xᵢ − yᵢ)². No weights means that each is 1.
std::unique_ptr<Loss> gaussian_loss(const Vector& y, const Vector& weights = {});
/// Σ μᵢ − yᵢ + yᵢ log(yᵢ/μᵢ), with μᵢ = expectedᵢ·exp(xᵢ).
std::unique_ptr<Loss> poisson_loss(const Vector& counts, const Vector& expected);
/// Half the binomial deviance, with log odds xᵢ.
std::unique_ptr<Loss> binomial_loss(const Vector& positives, const Vector& trials);
/// Σ log(scale + (xᵢ − yᵢ)²), which is not convex.
std::unique_ptr<Loss> cauchy_loss(const Vector& y, double scale);
/// Σ wᵢ·h(xᵢ − yᵢ), where h(r) is r²/2 up to |r| = scale, and goes on in a straight line beyond.
std::unique_ptr<Loss> huber_loss(const Vector& y, double scale, const Vector& weights = {});
/// ½‖Ax − y‖².
std::unique_ptr<Loss> least_squares_loss(const SparseMatrix& a, const Vector& y);
std::unique_ptr<Loss> least_squares_loss(DenseMatrix a, const Vector& y);
/// ½xᵀAx − bᵀx, for a symmetric positive definite A.
std::unique_ptr<Loss> quadratic_loss(const SparseMatrix& a, const Vector& b);

/// A matrix that is known only by its products. They are called on the thread that solves.
struct LinearOperator {
  int rows = 0, columns = 0;
  std::function<Vector(const Vector&)> times;             ///< x ↦ Ax.
  std::function<Vector(const Vector&)> transposed_times;  ///< r ↦ Aᵀr.
};

/// g(Ax), where g is a Gaussian, Poisson, binomial or Huber loss with a value for each row of A.
std::unique_ptr<Loss> regression_loss(const SparseMatrix& a, std::unique_ptr<Loss> g);
std::unique_ptr<Loss> regression_loss(DenseMatrix a, std::unique_ptr<Loss> g);
std::unique_ptr<Loss> regression_loss(LinearOperator a, std::unique_ptr<Loss> g);

}  // namespace gsom
