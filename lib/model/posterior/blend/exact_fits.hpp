#pragma once

#include "model/posterior/blend/judge.hpp"

namespace gsom::posterior {

/// Exact fits of the trend filter to one map at order 1, over the range of β in which they may
/// predict well. They have what a posterior mean lacks: flat regions with sharp edges. The first is
/// the flat map.
///
/// They start from what `posterior` found, and its `prediction` stands in where they have no value
/// of their own.
std::vector<Member> fit_exactly(const Problem& problem, const Judge& judge,
                                const Findings& posterior, const Prediction& prediction);

}  // namespace gsom::posterior
