#pragma once

#include <memory>

#include "linear/linear_solver.hpp"

namespace gsom {

/// Solves with AᵀA + S, for one dense A and the sparse S given to each factor().
std::unique_ptr<LinearSolver> make_dense_cholesky(const DenseMatrix& a, int threads);

}  // namespace gsom
