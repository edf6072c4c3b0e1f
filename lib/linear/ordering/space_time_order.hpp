#pragma once

#include <vector>

#include "linear/linear_solver.hpp"

namespace gsom {

/// Nested dissection of a pattern that repeats one map in each period, and links each area to
/// itself in nearby periods. Each cut goes straight across the map or across time, whichever costs
/// less in the end. On real maps that takes fewer flops than METIS's order of the whole, and on a
/// lattice a few more. It is found sooner.
/// The result is the unknown to eliminate at each step. `periods` must divide the size.
std::vector<int> space_time_order(const LowerMatrix& pattern, int periods);

}  // namespace gsom
