#pragma once

#include <string_view>

namespace gsom {

struct Task;

/// The ways in which the default method solves a convex problem. All end in one certificate.
enum class Route {
  trees,         ///< Dynamic programming, where the penalty's links form no loop.
  cuts,          ///< Minimum cuts, for any other links.
  working_sets,  ///< A regression, on a few regions of its unknowns at a time.
  proximal,      ///< A regression, by proximal steps and conjugate gradients on all of them.
  band,          ///< Path following on the dual, for higher differences along a chain.
  sweeps,        ///< Coordinate ascent on the dual, to the end.
  path,          ///< Path following and GSOM's steps, on factors of the Newton matrix.
  general,       ///< The same for constraints and ill-conditioned penalties.
};

/// As the report has it.
std::string_view name_of(Route route);

/// The route that the problem's structure makes cheapest. If it stalls, `path` or `general`
/// follows.
Route choose_route(const Task& task);

/// Whether a regression's whole Newton matrix fits in memory, and can be factored in minutes.
bool can_afford_factors(const Task& task);

inline bool works_on_regions(Route route) {
  return route == Route::working_sets || route == Route::proximal;
}

}  // namespace gsom
