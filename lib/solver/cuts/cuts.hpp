#pragma once

#include "solver/cuts/links.hpp"
#include "solver/losses/separable.hpp"
#include "solver/monitor.hpp"

namespace gsom {

/// A convex loss and a penalty of links.
struct CutsTask {
  const Separable& loss;
  const Links& links;
  Monitor& monitor;
  bool warm = false;  ///< Whether the starting x solves a nearby problem.
};

/// Finds the exact solution by minimum cuts, starting from `flow`, which has an entry for each
/// link. False, with x unchanged, if it was cancelled.
bool solve_by_cuts(const CutsTask& task, Vector& x, Vector& flow);

}  // namespace gsom
