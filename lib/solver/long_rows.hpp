#pragma once

#include <memory>
#include <vector>

#include "linear/linear_solver.hpp"

namespace gsom {

/// The few rows U of a penalty that are so long that they would fill its factor, as that of an area
/// with thousands of neighbours does at order 2. The other rows make a matrix A that is factored,
/// and systems with A + UᵀWU are solved by Woodbury's formula.
class LongRows {
 public:
  /// The rows that are long enough to be worth a solve each.
  static std::vector<int> among(const SparseMatrix& rows);
  /// Null if no row is worth setting apart.
  static std::unique_ptr<LongRows> find(const SparseMatrix& rows);
  LongRows(const SparseMatrix& rows, std::vector<int> long_rows);

  /// The penalty with the long rows left empty.
  const SparseMatrix& others() const { return others_; }

  /// To be called when `solver` has factored A. `weights` has an entry for each of the penalty's
  /// rows.
  bool update(LinearSolver& solver, const Vector& weights);
  bool solve(LinearSolver& solver, Vector& vector) const;

 private:
  std::vector<int> places_;
  SparseMatrix others_, long_;
  SparseMatrix weighted_;  ///< V = √W·U.
  DenseMatrix solved_;     ///< A⁻¹Vᵀ.
  DenseMatrix inverse_;    ///< (I + VA⁻¹Vᵀ)⁻¹.
};

}  // namespace gsom
