#pragma once

#include <memory>

#include "linear/linear_solver.hpp"

namespace gsom {

/// Conjugate gradients with an incomplete Cholesky factor.
std::unique_ptr<LinearSolver> make_cg(const LowerMatrix& pattern);
/// Restarted GMRES with an incomplete LU factor.
std::unique_ptr<LinearSolver> make_gmres(const LowerMatrix& pattern);
/// Conjugate gradients with overlapping additive Schwarz.
std::unique_ptr<LinearSolver> make_schwarz(const LowerMatrix& pattern, const Options& options);

}  // namespace gsom
