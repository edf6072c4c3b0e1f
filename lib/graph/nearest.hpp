#pragma once

#include <vector>

#include "graph/outline_index.hpp"

namespace gsom::geometry {

/// From each island that has a shape to the nearest other area.
std::vector<Gap> gaps_from_islands(const OutlineIndex& index, const Graph& graph, int threads);

/// Links from each component but the largest to its nearest area, repeated until all the areas
/// that have a shape are in one component.
std::vector<Gap> connecting_links(const OutlineIndex& index, const Graph& graph, int threads);

}  // namespace gsom::geometry
