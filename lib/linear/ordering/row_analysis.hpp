#pragma once

#include <cstdint>
#include <vector>

#include "linear/ordering/minimum_degree.hpp"
#include "linear/ordering/supernodes.hpp"

namespace gsom {

/// The shape of the Cholesky factor of CᵀC plus a diagonal.
struct RowAnalysis {
  Supernodes shape;
  std::int64_t entries = 0;  ///< Without the zeros that supernodes store.
  /// For each row of C, the supernode of its first unknown, whose front has all the others too.
  /// −1 for an empty row.
  std::vector<int> node_of_row;
};

/// Works from the rows of C, which have far fewer entries than the pairs that they link.
/// Ordering, analysing and factoring once takes 2.8 ms this way for 3,212 counties at order 2, and
/// 50 ms for 49,113 tracts, on one thread. Assembling the matrix for CHOLMOD's ordering and
/// analysis makes it 5.9 and 113 ms. Whole solves at a small β take 7.4 and 176 ms, so that is a
/// third more.
RowAnalysis analyse_rows(const SparseMatrix& rows, const Elimination& elimination);

}  // namespace gsom
