#pragma once

#include <vector>

#include "base/notice.hpp"
#include "gsom/estimate.hpp"

namespace gsom::posterior {

/// +1 for the cells on the list of highs, −1 for those on the list of lows, and 0 for the rest.
/// `high` and `low` are each cell's probabilities of being so, or NaN.
///
/// Each list is the longest whose mean chance of being false is at most `fdr`, among the cells that
/// are likely enough on their own. Cells that tie are all in or all out.
std::vector<int> signals_of(const std::vector<double>& high, const std::vector<double>& low,
                            double fdr);
/// The same, where a cell that is not high is low.
std::vector<int> signals_of(const std::vector<double>& exceedance, double fdr);

/// Where so many cells are signals that they single out nothing, names a threshold that would.
void suggest_threshold(const Estimate& estimate, Notices& notices);

}  // namespace gsom::posterior
