#pragma once

#include <memory>
#include <vector>

#include "gsom/loss.hpp"
#include "linear/linear_solver.hpp"

namespace gsom {

/// Working sets take a few columns of A at a time.
using SparseColumns = Eigen::SparseMatrix<double, Eigen::ColMajor, int>;

/// The matrix A of a regression: dense, sparse, or known only by its products.
class Regressors {
 public:
  virtual ~Regressors() = default;

  virtual int rows() const = 0;
  virtual int columns() const = 0;
  virtual Vector times(const Vector& x) const = 0;
  virtual Vector transposed_times(const Vector& r) const = 0;
  /// The diagonal of Aᵀ·diag(weights)·A. It is an estimate if A has no entries to read.
  virtual Vector column_squares(const Vector& weights) const = 0;
  /// A·diag(factors).
  virtual std::shared_ptr<const Regressors> scaled(const Vector& factors) const = 0;
  /// A matrix of `count` columns, each the sum of those of A that have its label. A negative label
  /// leaves a column out. A matrix-free result must not outlive A.
  virtual std::shared_ptr<const Regressors> merged(const std::vector<int>& labels,
                                                   int count) const = 0;

  virtual const DenseMatrix* dense() const { return nullptr; }
  virtual const SparseColumns* sparse() const { return nullptr; }
  bool matrix_free() const { return dense() == nullptr && sparse() == nullptr; }
  /// Aᵀ·diag(weights)·A, with the same pattern for any weights if A is sparse.
  SparseMatrix gram(const Vector& weights) const;
};

/// These throw InputError for an entry, or a product, that is not finite.
std::shared_ptr<const Regressors> make_regressors(DenseMatrix a);
std::shared_ptr<const Regressors> make_regressors(const SparseMatrix& a);
std::shared_ptr<const Regressors> make_regressors(LinearOperator a);

/// The same matrix, known only by its products.
std::shared_ptr<const Regressors> hide_entries(const std::shared_ptr<const Regressors>& a);

}  // namespace gsom
