#pragma once

#include "linear/wide.hpp"
#include "solver/task.hpp"

namespace gsom {

/// The rows G of a task: the penalty's, with multipliers in [−λ, λ], and below them the
/// constraints', with multipliers that are not positive.
struct AllRows {
  explicit AllRows(const Task& task);

  int count() const { return static_cast<int>(matrix.rows()); }
  int penalised() const { return static_cast<int>(weights.size()); }

  // Both are accurate to the last digit, however much their terms cancel.
  /// Gx − offsets.
  Vector values(const WideVector& x) const;
  /// gradient + Gᵀv.
  Vector residual(const Vector& gradient, const WideVector& v) const;
  /// The point as the certificate takes it, with no row flagged.
  Iterate iterate(const WideVector& x, const WideVector& v) const;

  SparseMatrix matrix;
  Vector offsets;
  Vector weights;  ///< λ.
  Vector
      lengths;  ///< Of the rows, each to the nearest power of two: dividing by it rounds nothing.
};

}  // namespace gsom
