#pragma once

#include "model/posterior/blend/blend.hpp"

namespace gsom::posterior {

/// What the areas of one period are compared with.
struct Reference {
  double unit_risk = 1;  ///< The response at a risk of 1.
  double threshold = 1;  ///< The response that exceedance refers to.
  /// The estimated overall rate, over the one that the data's expected counts were scaled by.
  double risk_divisor = 1;
  /// The variance that suppressed counts add to the log of the overall rate.
  double doubt = 0;
};

std::vector<Reference> find_references(const Problem& problem, const Blend& blend);

}  // namespace gsom::posterior
