#pragma once

#include "solver/cuts/links.hpp"
#include "solver/losses/smooth.hpp"

namespace gsom::trees {

/// Whether link k joins unknowns k and k + 1, and there are no others.
bool is_plain_chain(const Links& links);

/// The minimum of a quadratic model on such a chain, and its flows, in one pass. The model is `at`
/// at `origin`, and its curvatures must be positive.
void pull_taut(const Links& links, const Vector& origin, const Evaluation& at, Vector& x,
               Vector& flow);

}  // namespace gsom::trees
