#pragma once

#include "solver/task.hpp"

namespace gsom {

/// Slopes that nearly balance do not prove a point optimal: along a direction in which the loss is
/// almost flat, such as the difference of two nearly parallel columns, the cost may still fall far.
/// So wherever the certificate is an estimate for a convex loss that couples its unknowns, this
/// searches along Newton's direction. It raises the point's gap to any fall in cost that it finds.
///
/// Throws InputError if the cost falls for ever along that direction.
void confirm(const Task& task, Iterate& point);

}  // namespace gsom
