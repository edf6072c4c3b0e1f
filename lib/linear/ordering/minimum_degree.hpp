#pragma once

#include <vector>

#include "gsom/matrix.hpp"
#include "linear/column_index.hpp"

namespace gsom {

/// For each unknown, the others with which it shares a row of C: the pattern of CᵀC.
struct Neighbours {
  Eigen::VectorXi starts;  ///< Of each unknown's list, and then their end.
  Eigen::VectorXi lists;
};

Neighbours neighbours_in(const SparseMatrix& rows, const ColumnIndex& index);

/// An unknown with more neighbours than this would be in nearly every front. It is put last, where
/// it costs only one row.
double crowd_among(int unknowns);

/// An order of elimination, in blocks of unknowns that go together.
struct Elimination {
  std::vector<int> order;         ///< The unknown that is eliminated at each step.
  std::vector<int> block_starts;  ///< The first step of each block, and then the size.
  double matrix_entries = 0;      ///< Of the lower triangle.
  double flops = 0;               ///< Of a factorisation.
};

/// The approximate minimum degree method of Amestoy, Davis and Duff (1996). SuiteSparse's AMD
/// finds as good an order, within 1.3 % in the factor's entries, but branches on every entry. At
/// order 2, on one thread, it takes 2.0 ms for 3,212 counties and 43 ms for 49,113 tracts, where
/// this takes 0.9 and 28 ms.
Elimination order_by_minimum_degree(Neighbours graph);

}  // namespace gsom
