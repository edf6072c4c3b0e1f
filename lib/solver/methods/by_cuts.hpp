#pragma once

#include "gsom/solver.hpp"
#include "solver/cuts/links.hpp"
#include "solver/task.hpp"

namespace gsom {

/// Whether the loss is separable and convex, and no linear solver was asked for by name.
bool suits_cuts(const Smooth& loss, const Options& options);
/// That, and whether every row is a difference or pulls one unknown to zero.
bool cuts_apply(const Task& task);
/// Whether the loss is curved wherever it has data, and the links are too few to need a loop.
bool may_suit_trees(const Smooth& loss, int differences);
/// `route` is trees or cuts. The cuts take over from trees that fail.
Status minimise_by_cuts(const Task& task, Route route, Iterate& point);

/// A link for each row of a snappable penalty. Its flow is the row's multiplier times its first
/// entry.
Links links_of(const Penalty& penalty);
/// As Certifier::certify(), with no matrix. `at` is the loss at x.
Certificate certify_flow(const Smooth& loss, const Evaluation& at, const Links& links,
                         const Vector& x, Vector& flow);

/// The same with no matrix, for a loss that suits_cuts(). The solution has a multiplier for each
/// link, and no `differences` or `sparsity_multipliers`. `start` may be null.
Solution solve_on_links(const Smooth& loss, const Links& links, const Options& options,
                        const Solution* start);

}  // namespace gsom
