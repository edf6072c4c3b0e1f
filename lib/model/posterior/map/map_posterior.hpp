#pragma once

#include "model/posterior/posterior.hpp"

namespace gsom::posterior {

/// The posteriors of the trend filter's model, one for each order that the problem allows. Each
/// period is a map of its own, and all of them share the slopes. Counts as `share` of the meter's
/// whole.
Posteriors fit_map_posteriors(const Problem& problem, double share);

}  // namespace gsom::posterior
