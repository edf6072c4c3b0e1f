#pragma once

#include <vector>

#include "linear/column_index.hpp"
#include "linear/linear_solver.hpp"
#include "solver/stacked_rows.hpp"

namespace gsom {

/// B + CᵀWC for a diagonal W, assembled into a pattern that is worked out once.
class NewtonMatrix {
 public:
  /// The pattern has room for `rows` and for each of `others` that is not null.
  /// Throws InputError if it would be too large.
  NewtonMatrix(const SparseMatrix& rows, std::initializer_list<const LowerMatrix*> others);

  /// Whether the rows are so few and short that their pattern needs no check of its size.
  static bool plainly_fits(const SparseMatrix& rows);

  /// Sets the matrix to CᵀWC, with one weight for each row of C.
  void assemble(const Vector& weights);
  /// False, with the matrix spoilt, if the pattern lacks one of the entries.
  bool add(const LowerMatrix& other);
  double& diagonal(int j) { return matrix_.valuePtr()[matrix_.outerIndexPtr()[j]]; }

  const LowerMatrix& matrix() const { return matrix_; }

 private:
  void reserve_places();
  double estimate_entries() const;
  void find_pattern(std::initializer_list<const LowerMatrix*> others);
  void assemble_by_rows(const Vector& weights);
  void assemble_by_columns(const Vector& weights);

  const SparseMatrix* rows_;
  LowerMatrix matrix_;
  /// Row by row, where the product of each entry of C with each up to it goes. Long rows make too
  /// many products to list; this is then empty, and the index of C's columns is kept instead.
  Eigen::VectorXi places_;
  std::vector<int> first_place_;  ///< Of each row.
  RowGroups groups_;
  ColumnIndex columns_;
};

}  // namespace gsom
