#pragma once

#include "solver/cuts/links.hpp"
#include "solver/losses/separable.hpp"

namespace gsom {

/// Where data are missing, a range of values may be optimal. This moves each such unknown to the
/// middle of its range, which is also optimal and does not depend on the order of anything.
/// `x` and `flow` are a solution.
void fill_gaps(const Separable& loss, const Links& links, const Vector& flow, Vector& x);

}  // namespace gsom
