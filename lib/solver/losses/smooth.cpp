#include "solver/losses/smooth.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "base/ranked.hpp"

namespace gsom {

// Nothing is known of the conjugate, so each unknown is taken to be as far from its optimum as it
// is large. The cost's scale is taken here too, since at a poor start it may have been any size.
LossGap Smooth::gap(const Vector& x, const Evaluation& at, const Vector& residual) const {
  const Eigen::ArrayXd reach = x.array().abs().max(scale().x);
  return {.estimated = (residual.array().abs() * reach).sum(),
          .dual = false,
          .cost_scale = (at.curvature.array().abs() * reach.square()).sum()};
}

double Smooth::value(const Vector& x) const {
  Evaluation at;
  evaluate(x, at);
  return at.value;
}

void Smooth::gradient(const Vector& x, Vector& result) const {
  Evaluation at;
  evaluate(x, at);
  result = at.gradient;
}

SparseMatrix Smooth::hessian(const Vector& x) const {
  Evaluation at;
  evaluate(x, at);
  SparseMatrix result(size(), size());
  if (const LowerMatrix* lower = sparse_hessian()) {
    result = lower->selfadjointView<Eigen::Lower>();
  } else {
    result.setIdentity();
    result.coeffs() = at.curvature;
  }
  return result;
}

double typical_size(const Vector& sizes) {
  if (sizes.hasNaN()) return typical_size(sizes.array().isNaN().select(0, sizes));
  const auto positive = (sizes.array() > 0).count();
  if (positive == 0) return 0;
  return ranked({sizes.data(), sizes.data() + sizes.size()},
                sizes.size() - positive + (positive - 1) / 2);
}

LowerMatrix lower_triangle(const SparseMatrix& symmetric) {
  LowerMatrix lower(symmetric.rows(), symmetric.cols());
  lower.reserve(symmetric.nonZeros() / 2 + symmetric.rows());
  for (int j = 0; j < symmetric.rows(); ++j) {
    lower.startVec(j);
    lower.insertBack(j, j) = symmetric.coeff(j, j);
    for (SparseMatrix::InnerIterator entry(symmetric, j); entry; ++entry) {
      if (entry.index() > j) lower.insertBack(entry.index(), j) = entry.value();
    }
  }
  lower.finalize();
  return lower;
}

void check_finite(const Vector& vector, std::string_view what) {
  for (int i = 0; i < vector.size(); ++i) {
    if (!std::isfinite(vector[i])) {
      fail("Entry {} of {} is {}, where a finite number was expected.", i + 1, what, vector[i]);
    }
  }
}

void check_finite(const SparseMatrix& matrix, std::string_view what) {
  for (int row = 0; row < matrix.rows(); ++row) {
    for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry) {
      if (!std::isfinite(entry.value())) {
        fail("Row {}, column {} of {} is {}, where a finite number was expected.", row + 1,
             entry.index() + 1, what, entry.value());
      }
    }
  }
}

}  // namespace gsom
