#pragma once

#include "gsom/solver.hpp"
#include "solver/cuts/links.hpp"
#include "solver/task.hpp"

namespace gsom {

/// Whether the loss is separable and convex, and no linear solver was asked for by name.
bool suits_cuts(const Smooth& loss, const Options& options);
/// That, and whether every row is a difference or pulls one unknown to zero.
bool cuts_apply(const Task& task);
Status minimise_by_cuts(const Task& task, Iterate& point);

/// The same with no matrix, for a loss that suits_cuts(). The solution has a multiplier for each
/// link, and no `differences` or `sparsity_multipliers`. `start` may be null.
Solution solve_on_links(const Smooth& loss, const Links& links, const Options& options,
                        const Solution* start);

}  // namespace gsom
