// The route for higher differences along a chain, under a quadratic loss. Its time and memory are
// linear, and it needs no ordering.
#pragma once

#include "solver/task.hpp"

namespace gsom {

/// Whether the loss is quadratic and diagonal, and the rows are short, few and not too heavy.
bool may_suit_band(const Task& task);

/// Path following on the dual, and then Newton's method on the face that it points to. It stalls,
/// with `point` unchanged, if a value is missing or the rows do not fit a Staircase.
Status minimise_on_band(const Task& task, Iterate& point);

}  // namespace gsom
