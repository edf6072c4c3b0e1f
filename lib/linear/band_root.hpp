#pragma once

#include "gsom/matrix.hpp"

namespace gsom {

/// Solves with the band matrix W⁻¹ + G·H⁻¹·Gᵀ, for diagonal W and H, without ever forming it.
///
/// Forming it would square the condition number of G. Each column of G is instead rotated into a
/// triangular factor, by Gentleman's rotations (1973), which need no square root. A solve then has
/// a relative error of the rounding times the condition number itself.
class BandRoot {
 public:
  static constexpr int widest_reach = 4;

  /// Column j of `columns` has the entries of G in rows j to j + reach, where the reach is from 1
  /// to widest_reach. H must be positive.
  BandRoot(DenseMatrix columns, Vector h);

  int reach() const { return static_cast<int>(columns_.rows()) - 1; }
  int size() const { return static_cast<int>(columns_.cols()) + reach(); }

  /// A weight of 0 leaves its row out of the system, and the solutions are 0 there.
  void factor(const Eigen::ArrayXd& weights);
  /// Replaces the right-hand side by the solution.
  void solve(Eigen::ArrayXd& vector) const;

 private:
  template <int Reach>
  void factor_with(const double* weights);
  template <int Reach>
  void solve_with(double* vector) const;

  DenseMatrix columns_;
  Vector h_;
  // The matrix is UᵀDU, where U is upper triangular with a unit diagonal.
  DenseMatrix above_;  ///< Column i has row i of U, after its diagonal.
  Vector inverse_pivots_;
};

}  // namespace gsom
