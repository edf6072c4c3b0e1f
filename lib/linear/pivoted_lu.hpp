#pragma once

#include <memory>

#include "linear/linear_solver.hpp"

namespace gsom {

// Solvers for symmetric matrices that are not definite, by LU factors with partial pivoting. Their
// factor() is false only for a matrix that is singular.

/// LAPACK's, for matrices whose entries all lie near the diagonal.
std::unique_ptr<LinearSolver> make_band_lu();
/// The same in 32 digits, which LAPACK lacks. It copes with condition numbers up to about 1e30.
std::unique_ptr<LinearSolver> make_wide_band_lu();
/// Eigen's, for any pattern.
std::unique_ptr<LinearSolver> make_sparse_lu();

}  // namespace gsom
