#include "solver/losses/quadratic.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>

#include "base/fail.hpp"
#include "base/memory.hpp"
#include "linear/cholesky.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// Its factor proves that A is positive definite, and gives the exact duality gap.
class DefiniteQuadratic final : public QuadraticForm {
 public:
  DefiniteQuadratic(const SparseMatrix& a, const Vector& b)
      : QuadraticForm(lower_triangle(a), Vector::Zero(b.size()), -b, 0), work_(b) {
    const LowerMatrix& lower = *QuadraticForm::sparse_hessian();
    auto analysis = std::make_unique<Cholmod>(lower);
    require_memory(analysis->bytes(), "The Cholesky factor of A");
    factor_ = make_cholesky(std::move(analysis), lower, 1);
    if (!factor_->factor(lower)) {
      fail(
          "A is indefinite or singular: its Cholesky factorisation met a pivot that is not "
          "positive. The quadratic loss expects a positive definite matrix.");
    }
    factor_->solve(work_);
    LossScale found = QuadraticForm::scale();
    if (b.dot(work_) > 0)
      set_scale({typical_size(work_.cwiseAbs()), found.curvature, b.dot(work_)});
  }

  LossGap gap(const Vector& /*x*/, const Evaluation& /*at*/,
              const Vector& residual) const override {
    const std::lock_guard guard(lock_);
    work_ = residual;
    factor_->solve(work_);
    return {residual.dot(work_) / 2, 0, true};
  }

  Vector unit_curvatures() const override { return sparse_hessian()->diagonal(); }
  std::unique_ptr<Smooth> in_units(const Vector& units) const override {
    Evaluation at;
    evaluate(start(), at);
    return std::make_unique<DefiniteQuadratic>(
        SparseMatrix(units.asDiagonal() * hessian(start()) * units.asDiagonal()),
        -units.cwiseProduct(at.gradient));
  }

 private:
  std::unique_ptr<LinearSolver> factor_;
  mutable Vector work_;
  mutable std::mutex lock_;
};

}  // namespace

QuadraticForm::QuadraticForm(const LowerMatrix& hessian, Vector origin, Vector slope, double value)
    : hessian_(hessian),
      origin_(std::move(origin)),
      slope_(std::move(slope)),
      diagonal_(hessian_.diagonal()),
      value_(value),
      scale_(scale_at(origin_, slope_, diagonal_)) {}

void QuadraticForm::evaluate(const Vector& x, Evaluation& result) const {
  Vector& away = result.curvature;
  away = x - origin_;
  result.gradient = slope_;
  result.gradient.noalias() += hessian_.selfadjointView<Eigen::Lower>() * away;
  result.value = value_ + away.dot(slope_ + result.gradient) / 2;
  result.curvature = diagonal_;
}

LossScale scale_at(const Vector& x, const Vector& gradient, const Vector& curvature) {
  LossScale scale;
  if (const double typical = typical_size(curvature.cwiseAbs()); typical > 0)
    scale.curvature = typical;
  const double size =
      std::max(typical_size(x.cwiseAbs()), typical_size(gradient.cwiseAbs()) / scale.curvature);
  if (size > 0) scale.x = size;
  scale.cost = static_cast<double>(x.size()) * scale.curvature * scale.x * scale.x;
  return scale;
}

void check_symmetric(const SparseMatrix& matrix, std::string_view what) {
  for (int i = 0; i < matrix.rows(); ++i) {
    for (SparseMatrix::InnerIterator entry(matrix, i); entry; ++entry) {
      const int j = entry.index();
      const double mirror = matrix.coeff(j, i);
      const double size =
          std::abs(mirror) + std::sqrt(std::abs(matrix.coeff(i, i) * matrix.coeff(j, j)));
      if (std::abs(entry.value() - mirror) > tuning::losses::asymmetry * size) {
        fail("{} has {} in row {}, column {}, but {} in row {}, column {}. It must be symmetric.",
             what, entry.value(), i + 1, j + 1, mirror, j + 1, i + 1);
      }
    }
  }
}

std::unique_ptr<Loss> quadratic_loss(const SparseMatrix& a, const Vector& b) {
  if (a.rows() != b.size() || a.cols() != b.size() || b.size() == 0) {
    fail("A is {} × {} and b has {} values, where a square A with a row for each was expected.",
         a.rows(), a.cols(), b.size());
  }
  check_finite(a, "A");
  check_finite(b, "b");
  check_symmetric(a, "A");
  return std::make_unique<DefiniteQuadratic>(a, b);
}

}  // namespace gsom
