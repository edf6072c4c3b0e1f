#pragma once

#include "solver/task.hpp"

namespace gsom {

/// Takes the first-order start to the end, for a separable loss. It stalls once a factorisation
/// would gain more for its time, and then leaves the point as it was. Path following would crawl
/// from the sweeps' last one, which is near the optimum but far from the path.
Status minimise_by_sweeps(const Task& task, Iterate& point);

}  // namespace gsom
