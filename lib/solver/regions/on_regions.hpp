// The routes for a regression whose penalty only fuses unknowns or pulls them to zero. Neither
// forms AᵀA, so both need memory in proportion to A.
#pragma once

#include "solver/task.hpp"

namespace gsom {

/// Solves on a few regions at a time, and frees the pieces of them that would move furthest.
Status minimise_on_working_sets(const Task& task, Iterate& point);

/// Rounds of Descent on all the unknowns.
Status minimise_by_proximal_steps(const Task& task, Iterate& point);

/// Newton's direction for the point's regions, from the residual ∇f + Cᵀv. Empty if there is none.
Vector newton_direction_on_regions(const Task& task, const Vector& x, const Vector& residual);

}  // namespace gsom
