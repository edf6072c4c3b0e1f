#pragma once

#include <vector>

#include "gsom/estimate.hpp"

namespace gsom::posterior {

/// Sets `raw_rate` to each unit's directly standardised rate, unsmoothed, and its bounds to the
/// modified gamma interval of Tiwari, Clegg and Zou (2006). `unit_of` has each area's unit, or −1.
///
/// A stratum with nobody in it adds nothing. A rate is null if some count is missing or suppressed.
void set_raw_standardised_rates(const StratumCounts& counts, const std::vector<int>& unit_of,
                                int units, Estimate& estimate);

}  // namespace gsom::posterior
