#pragma once

#include "model/observations/observations.hpp"

namespace gsom::posterior {

/// The data on the scale that the posterior's starting values and bounds are set for. Counts are
/// divided by their dispersion, so that they have the loss's own variance. Gaussian values become
/// standard scores, with weights that average 1; with known errors, the weights are the
/// inverses of those scores' variances.
struct WorkingData {
  WorkingData(Observations given, double dispersion, bool known_errors = false);

  double to_user(double predictor) const { return centre + scale * predictor; }
  double from_user(double predictor) const { return (predictor - centre) / scale; }

  Observations data;
  double centre = 0, scale = 1;
  double mean_weight = 1;  ///< What the weights were divided by.
  bool noise_is_known;
};

/// The data for which η is less by `offset`.
Observations with_offset(Observations data, const Vector& offset);

}  // namespace gsom::posterior
