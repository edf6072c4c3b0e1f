#pragma once

#include <optional>

#include "solver/cuts/cuts.hpp"

namespace gsom {

/// For links of which none is grounded: moves `flow` towards the optimal one by sweeps in single
/// precision, and returns levels that rise and fall roughly as the solution does. Does neither
/// where that would not help.
std::optional<Vector> find_rough_flow(const CutsTask& task, const Vector& x, Vector& flow);

}  // namespace gsom
