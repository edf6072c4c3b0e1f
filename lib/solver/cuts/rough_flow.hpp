#pragma once

#include <optional>

#include "solver/task.hpp"

namespace gsom {

/// For a separable loss and a penalty of differences: moves point.v towards the optimal flow by
/// sweeps in single precision, and returns levels that rise and fall roughly as the solution does.
/// Does neither where that would not help.
std::optional<Vector> find_rough_flow(const Task& task, Iterate& point);

}  // namespace gsom
