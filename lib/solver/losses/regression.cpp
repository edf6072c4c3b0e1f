#include "solver/losses/regression.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "base/fail.hpp"
#include "solver/losses/separable.hpp"
#include "solver/tuning.hpp"

namespace gsom {

Regression::Regression(std::shared_ptr<const Regressors> a, std::shared_ptr<const Smooth> g)
    : a_(std::move(a)), g_(std::move(g)) {
  Evaluation at;
  g_->evaluate(g_->start(), at);
  weights_ = std::move(at.curvature);
  diagonal_ = a_->column_squares(weights_);
  if (!diagonal_.allFinite()) fail("A has entries that are too large to square.");
  if (diagonal_.sum() > 0) scale_.curvature = typical_size(diagonal_);
  inverse_lengths_ = (diagonal_.array() > 0).select(diagonal_.array(), scale_.curvature);
  inverse_lengths_ = inverse_lengths_.sqrt().inverse();
  if (diagonal_.sum() == 0) return;
  const Vector y = g_->start();
  scale_.cost = weights_.dot(y.cwiseAbs2()) + g_->scale().cost;
  // The best point along the first gradient shows how large x is.
  const Vector down = a_->transposed_times(weights_.cwiseProduct(y));
  const double length =
      typical_size(down.cwiseAbs()) * down.squaredNorm() / weighted_square(a_->times(down));
  scale_.x = length > 0 ? length : std::sqrt(scale_.cost / diagonal_.sum());
}

/// A few conjugate-gradient steps towards the Ax at which each term is least. From 0, where every
/// row of the penalty is zero, path following spends several factorisations on finding the
/// solution's size.
Vector Regression::start() const {
  Vector x = Vector::Zero(size()), misfit = g_->start(), direction = x;
  double last_steepness = 1;
  for (int round = 0; round < tuning::losses::starting_steps; ++round) {
    const Vector down = a_->transposed_times(weights_.cwiseProduct(misfit));
    const double steepness = down.squaredNorm();
    if (round > 0 && steepness < tuning::losses::vanished_gradient * last_steepness) break;
    direction = down + steepness / last_steepness * direction;
    const Vector image = a_->times(direction);
    const double step = weights_.cwiseProduct(misfit).dot(image) / weighted_square(image);
    if (!std::isfinite(step)) break;
    x += step * direction;
    misfit -= step * image;
    last_steepness = steepness;
  }
  if (!(value(x) <= value(Vector::Zero(size())))) x.setZero();
  return x;
}

void Regression::evaluate(const Vector& x, Evaluation& result) const {
  Vector row_slopes;
  evaluate(x, result, row_slopes);
}

void Regression::evaluate(const Vector& x, Evaluation& result, Vector& row_slopes) const {
  Evaluation rows;
  g_->evaluate(a_->times(x), rows);
  result.value = rows.value;
  result.gradient = a_->transposed_times(rows.gradient);
  if (constant_hessian()) {
    result.curvature = diagonal_;
  } else if (a_->matrix_free()) {
    // It only preconditions, which is not worth many products.
    result.curvature = diagonal_ * (rows.curvature.sum() / weights_.sum());
  } else {
    result.curvature = a_->column_squares(rows.curvature);
  }
  result.row_curvature = std::move(rows.curvature);
  row_slopes = std::move(rows.gradient);
}

SparseMatrix Regression::hessian(const Vector& x) const {
  Evaluation at;
  evaluate(x, at);
  return a_->gram(at.row_curvature);
}

/// Each unknown is taken to be so far from its optimum that the move alone would cost as much as
/// φ. That distance is √(2φ)/‖aⱼ‖, in the unknown's own unit. What the rounding of Ax puts into a
/// residual does not count.
LossGap Regression::gap(const Vector& x, const Evaluation& /*at*/, const Vector& residual) const {
  using namespace tuning::certificate;
  const double rounding = roundings_in_a_product * std::numeric_limits<double>::epsilon() *
                          std::sqrt(diagonal_.dot(x.cwiseAbs2()) + scale_.cost);
  const double slopes = (residual.array().abs() * inverse_lengths_ - rounding).max(0).sum();
  return {.dual = false,
          .per_root_cost = std::sqrt(2.0) * slopes,
          .cost_scale = exact_fit * scale_.cost};
}

double Regression::trusted_share(const Vector& x, const Vector& step) const {
  return constant_hessian() ? 1 : g_->trusted_share(a_->times(x), a_->times(step));
}

bool Regression::falls_for_ever(const Vector& direction) const {
  return g_->falls_for_ever(a_->times(direction));
}

std::unique_ptr<Smooth> Regression::model_at(const Vector& x, double damping) const {
  return std::make_unique<Regression>(a_, g_->model_at(a_->times(x), damping));
}

std::unique_ptr<Smooth> Regression::in_units(const Vector& units) const {
  return std::make_unique<Regression>(a_->scaled(units), g_);
}

namespace {

std::unique_ptr<Loss> regression_on(std::shared_ptr<const Regressors> a, std::unique_ptr<Loss> g) {
  auto terms = std::dynamic_pointer_cast<const Separable>(std::shared_ptr<Loss>(std::move(g)));
  if (!terms || !terms->convex())
    fail("A regression takes the Gaussian, Poisson, binomial or Huber loss.");
  if (a->rows() != terms->size() || a->columns() == 0) {
    fail("A is {} × {} and y has {} values, where one for each row of A was expected.", a->rows(),
         a->columns(), terms->size());
  }
  return std::make_unique<Regression>(std::move(a), std::move(terms));
}

}  // namespace

std::unique_ptr<Loss> regression_loss(const SparseMatrix& a, std::unique_ptr<Loss> g) {
  return regression_on(make_regressors(a), std::move(g));
}

std::unique_ptr<Loss> regression_loss(DenseMatrix a, std::unique_ptr<Loss> g) {
  return regression_on(make_regressors(std::move(a)), std::move(g));
}

std::unique_ptr<Loss> regression_loss(LinearOperator a, std::unique_ptr<Loss> g) {
  return regression_on(make_regressors(std::move(a)), std::move(g));
}

std::unique_ptr<Loss> least_squares_loss(const SparseMatrix& a, const Vector& y) {
  check_finite(y, "y");
  return regression_loss(a, gaussian_loss(y));
}

std::unique_ptr<Loss> least_squares_loss(DenseMatrix a, const Vector& y) {
  check_finite(y, "y");
  return regression_loss(std::move(a), gaussian_loss(y));
}

}  // namespace gsom
