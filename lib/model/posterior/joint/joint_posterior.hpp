#pragma once

#include "model/posterior/joint/axis.hpp"
#include "model/posterior/posterior.hpp"

namespace gsom::posterior {

/// One posterior over all the areas and all the places of a second axis, in which
///
///     η = level + Xθ + u + w + v.
///
/// The level is the whole map's course. u is smooth over the map and correlated along the axis, w
/// is each area's own course, and v is one cell's heavy-tailed surprise. Counts as `share` of the
/// meter's whole.
std::unique_ptr<Posterior> fit_joint_posterior(const Problem& problem, const Axis& axis,
                                               double share);

}  // namespace gsom::posterior
