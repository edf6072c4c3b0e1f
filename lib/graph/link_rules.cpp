#include "graph/link_rules.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "base/fail.hpp"

namespace gsom {

void check_proximity_options(const ProximityOptions& options) {
  if (options.nearest.has_value() == options.within.has_value())
    fail("Give either a number of nearest points or a distance to link them within.");
  if (options.nearest.value_or(1) < 1)
    fail("The number of nearest points is {}, but must be 1 or more.", options.nearest.value_or(1));
  if (const double within = options.within.value_or(0); !(within >= 0) || !std::isfinite(within))
    fail("The distance is {}, but must be 0 or more metres.", within);
}

LinkBudget::LinkBudget(std::int64_t points) {
  // docs/weights.md lists the limit.
  constexpr std::int64_t most_links = 10'000'000, most_links_per_point = 20;
  most_ = most_links + most_links_per_point * points;
}

void LinkBudget::count(std::int64_t ends) {
  if ((ends_ += ends) <= 2 * most_) return;
  fail(
      "The points would have more than {} links. Link fewer or nearer points, and merge those "
      "that are at one place.",
      most_);
}

Graph weighted_by_inverse_length(const Graph& graph, std::int64_t points,
                                 const std::function<double(Edge)>& length_of) {
  if (graph.nodes() != points)
    fail("The graph has {} nodes, but there are {} points.", graph.nodes(), points);
  std::vector<double> weights;
  weights.reserve(graph.edges().size());
  double heaviest = 0;
  for (const Edge edge : graph.edges()) {
    const double length = length_of(edge);
    if (std::isnan(length))
      fail("The edge ({}, {}) has no length, since one of its ends has no place.", edge.from,
           edge.to);
    weights.push_back(length > 0 ? 1 / length : 0);
    heaviest = std::max(heaviest, weights.back());
  }
  std::ranges::replace(weights, 0.0, heaviest > 0 ? heaviest : 1);
  return {graph.nodes(), graph.edges(), std::move(weights)};
}

}  // namespace gsom
