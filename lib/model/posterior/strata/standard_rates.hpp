#pragma once

#include <cstdint>

#include "model/posterior/groups.hpp"
#include "model/posterior/results/summing.hpp"

namespace gsom::posterior {

/// The estimate of the areas, with their groups and the whole map, from that of their strata. A
/// unit's rate is the standard's weighted mean of its rates in the strata, and its risk is that
/// over the whole map's. `filtered` stays a number of cases. `of_cells` and `laws` describe the
/// problem's cells, and `signal` has the strata.
Estimate standardised_estimate(const Problem& problem, const Blend& blend,
                               std::vector<CellLaw> laws, const Estimate& of_cells,
                               const Signal& signal, const Baselines& baselines,
                               const Groups& groups, std::uint64_t seed);

/// Makes the raw rates of an estimate, its groups and its whole map directly standardised.
void standardise_raw_rates(const StratumCounts& counts, int areas, const Groups& groups,
                           Estimate& estimate);

}  // namespace gsom::posterior
