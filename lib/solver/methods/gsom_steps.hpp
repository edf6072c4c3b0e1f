#pragma once

#include "solver/task.hpp"

namespace gsom {

/// Stage 3: GSOM's steps from a point near the solution, whose `zero` flags say which rows are
/// active. Takes at most `rounds` factorisations, and returns the best point it certified. It
/// gives up after a round that ends above `hopeless_gap`.
Iterate take_gsom_steps(const Task& task, const Iterate& start, int rounds, bool record = true,
                        double hopeless_gap = HUGE_VAL);

}  // namespace gsom
