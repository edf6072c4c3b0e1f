#pragma once

#include <span>

#include "model/posterior/map/propagation.hpp"
#include "model/posterior/meter.hpp"

namespace gsom::posterior {

struct Learning {
  bool beta = false, area_effects = false, noise = false;  ///< Which scales to learn.
  JointSite slope_prior{};
  int most_sweeps = tuning::sweeps::most;
};

/// Roughly the variance that learning leaves in the logs of two standard deviations: those of the
/// trend and of the area effects. 0 for one that was given.
struct ScaleDoubt {
  double trend = 0, effects = 0;
};

struct Settled {
  Outcome outcome;
  ScaleDoubt doubt;
};

/// Sweeps until the maps and their scales stand still. The scales maximise the marginal likelihood
/// times their priors. Several maps share one set of scales and slopes, and run side by side.
Settled settle(std::span<Propagation> maps, const Learning& learning, Meter& meter, int threads);

/// What all the maps and the prior say of their shared slopes.
JointSite shared_slopes(std::span<const Propagation> maps, JointSite prior);

}  // namespace gsom::posterior
