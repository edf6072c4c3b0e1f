#pragma once

#include "linear/ordering/minimum_degree.hpp"

namespace gsom {

/// The flops of a Cholesky factorisation, to within a factor of ten or so, from how fast a ball in
/// the graph grows. It takes a small share of an ordering's time, and overrates trees.
double guess_factor_flops(const Neighbours& graph);
/// The same for the pattern of CᵀC, which it does not form. So it sees a crowd of neighbours only
/// where one row, or one column, is that long.
double guess_factor_flops(const SparseMatrix& rows, const ColumnIndex& columns);

}  // namespace gsom
