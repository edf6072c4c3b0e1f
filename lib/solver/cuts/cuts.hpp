#pragma once

#include "solver/task.hpp"

namespace gsom {

/// Whether the loss is separable and convex, every row is a difference or pulls one unknown to
/// zero, and no linear solver was asked for by name.
bool cuts_apply(const Task& task);

/// Finds the exact solution by minimum cuts, starting from the point's multipliers. False, with x
/// unchanged, if it was cancelled.
bool solve_by_cuts(const Task& task, Iterate& point);

}  // namespace gsom
