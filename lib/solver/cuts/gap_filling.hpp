#pragma once

#include "solver/certificate.hpp"
#include "solver/losses/separable.hpp"

namespace gsom {

/// Where data are missing, a range of values may be optimal. This moves each such unknown to the
/// middle of its range, which is also optimal and does not depend on the order of anything.
/// `point` is a solution, and every row of the penalty is a difference or a single entry.
void fill_gaps(const Separable& loss, const Penalty& penalty, Iterate& point);

}  // namespace gsom
