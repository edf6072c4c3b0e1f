#pragma once

#include "solver/cuts/cuts.hpp"

namespace gsom {

/// As solve_by_cuts(), by dynamic programming: in linear time on paths, and n·log n on other trees.
/// False, with nothing changed, if the links form a loop or the loss's models do not settle.
bool solve_on_trees(const CutsTask& task, Vector& x, Vector& flow);

}  // namespace gsom
