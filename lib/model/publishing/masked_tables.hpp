#pragma once

#include "model/publishing/mask.hpp"

/// Takes hidden counts out of an estimate's tables, so that no writer or view ever sees one.
namespace gsom::publishing {

/// For the areas' table, with the tables within it.
void apply_mask(const Mask& mask, int limit, ResultTable& table);

/// For the table of every stratum in every period, or in the last.
void apply_mask_to_strata(const Mask& mask, int limit, ResultTable& strata);

/// Whether the estimates of small counts rest so much on their own cases as nearly to repeat them.
bool estimates_repeat_counts(const ResultTable& unmasked, int limit);

}  // namespace gsom::publishing
