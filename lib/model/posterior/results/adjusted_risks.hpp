#pragma once

#include "model/posterior/results/summing.hpp"

namespace gsom::posterior {

/// Sets the risks that the covariates leave unexplained, if there are both: each risk, over the one
/// that the covariates alone would give. Those average 1 over each period's map. `of_areas` makes
/// the estimate's cells of the problem's; it is null if they are the same.
void describe_adjusted_risks(const Problem& problem, const Blend& blend,
                             const std::vector<CellLaw>& laws, const Summing* of_areas,
                             Estimate& estimate);

}  // namespace gsom::posterior
