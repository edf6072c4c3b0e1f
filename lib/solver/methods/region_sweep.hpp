#pragma once

#include "solver/losses/separable.hpp"
#include "solver/penalty.hpp"

namespace gsom {

/// Moves each fused region of x in turn down the true cost, to a minimum or until it meets a
/// neighbour. The loss need not be convex, and the penalty must be snappable.
void sweep_regions(const Separable& loss, const Penalty& penalty, Vector& x);

}  // namespace gsom
