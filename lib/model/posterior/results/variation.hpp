#pragma once

#include "model/posterior/blend/blend.hpp"

namespace gsom::posterior {

/// Sets the estimate's unstructured share, and says what the variation between areas calls for:
/// that there is no pattern, that most of it is not spatial, or that the data are noisier than the
/// model that was given. The estimate's vectors must be set.
void assess_variation(const Problem& problem, const Blend& blend, Estimate& estimate,
                      Notices& notices);

}  // namespace gsom::posterior
