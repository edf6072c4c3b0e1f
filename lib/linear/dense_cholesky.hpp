#pragma once

#include <memory>

#include "linear/linear_solver.hpp"

namespace gsom {

/// The memory that AᵀA and its factor take together.
double dense_cholesky_bytes(int columns);

/// Solves with Aᵀ·diag(weights)·A + S, for one dense A and the sparse S given to each factor().
std::unique_ptr<LinearSolver> make_dense_cholesky(const DenseMatrix& a, const Vector& weights,
                                                  int threads);

}  // namespace gsom
