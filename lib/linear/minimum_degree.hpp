#pragma once

#include <vector>

#include "gsom/matrix.hpp"

namespace gsom {

/// An order of elimination, in blocks of unknowns that go together.
struct Elimination {
  std::vector<int> order;         ///< The unknown that is eliminated at each step.
  std::vector<int> block_starts;  ///< The first step of each block, and then the size.
  double matrix_entries = 0;      ///< Of the lower triangle.
  double flops = 0;               ///< Of a factorisation.
};

/// For each unknown, the others with which it shares a row of C: the pattern of CᵀC.
struct Neighbours {
  Eigen::VectorXi starts, counts;
  Eigen::VectorXi lists;  ///< With the room to spare that the ordering needs.
  int used = 0;           ///< Of `lists`.
};

/// Runs on the caller's Team.
Neighbours neighbours_in(const SparseMatrix& rows);
/// Approximate minimum degree.
Elimination order_by_minimum_degree(Neighbours graph);

}  // namespace gsom
