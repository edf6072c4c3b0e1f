#pragma once

#include <string>
#include <vector>

#include "gsom/proximity.hpp"
#include "model/posterior/id_order.hpp"

namespace gsom::clusters {

/// The order in which areas are simulated and searched: along a Z-shaped curve over their places,
/// and then by id. So neither the rows' order nor, on a map, the areas' names can change a result,
/// and areas that are close on the ground are close in memory.
posterior::IdOrder search_order(int areas, const Points& places,
                                const std::vector<std::string>& ids);

}  // namespace gsom::clusters
