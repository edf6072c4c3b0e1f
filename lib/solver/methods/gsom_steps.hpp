#pragma once

#include "solver/task.hpp"

namespace gsom {

/// Stage 2: GSOM's steps from a point near the solution, whose `zero` flags say which rows are
/// active. Takes at most `rounds` factorisations, and returns the best point it certified.
Iterate take_gsom_steps(const Task& task, const Iterate& start, int rounds, bool record = true);

}  // namespace gsom
