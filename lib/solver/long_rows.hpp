#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "linear/linear_solver.hpp"

namespace gsom {

/// The rows of a penalty that are so long that they would fill its factor. An area with thousands
/// of neighbours has one at order 2. At order 3 it has one for each neighbour, but each of those is
/// a multiple of one long row, plus a short one. The short parts and the other rows make a matrix A
/// that is factored. The long parts change it by a low rank, which Woodbury's formula allows for.
class LongRows {
 public:
  /// Null if no row is worth setting apart, or too many differ.
  static std::unique_ptr<LongRows> find(const SparseMatrix& rows);

  /// The penalty without the long parts.
  const SparseMatrix& others() const { return others_; }

  /// To be called when `solver` has factored A. `weights` has an entry for each of the penalty's
  /// rows.
  bool update(LinearSolver& solver, const Vector& weights);
  bool solve(LinearSolver& solver, const std::function<Vector(const Vector&)>& times_a,
             Vector& vector) const;

 private:
  /// A long part, and the rows that have a multiple of it.
  struct Family {
    Eigen::SparseVector<double> shared, multiples;
  };

  bool solve_once(LinearSolver& solver, Vector& vector) const;

  std::vector<Family> families_;
  SparseMatrix others_;
  // The whole matrix is A + V·diag(signs)·Vᵀ.
  SparseMatrix terms_;  ///< Vᵀ.
  Vector signs_;
  DenseMatrix solved_;   ///< A⁻¹V.
  DenseMatrix inverse_;  ///< (diag(signs) + VᵀA⁻¹V)⁻¹.
};

}  // namespace gsom
