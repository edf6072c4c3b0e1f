#pragma once

#include "gsom/graph.hpp"
#include "gsom/matrix.hpp"

namespace gsom {

/// Δ^(order). Δ^(1) is the incidence matrix D, with −1 at an edge's `from` and +1 at its `to`;
/// Δ^(2) = DᵀD, Δ^(3) = DΔ^(2), and so on. Odd orders have a row for each of graph.edges(), and
/// even orders a row for each node. Throws InputError if the result would be too large.
SparseMatrix difference_operator(const Graph& graph, int order);

}  // namespace gsom
