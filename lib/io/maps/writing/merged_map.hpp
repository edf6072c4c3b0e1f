#pragma once

#include <string>
#include <vector>

#include "io/maps/map.hpp"

namespace gsom::io {

/// A map with one feature for each group, whose only attribute is its name, as `id`. Its shape is
/// the union of its areas' polygons, or all of their points. `group_of` has each area's place in
/// `names`, or −1.
Map merged_map(const Map& map, const std::vector<int>& group_of,
               const std::vector<std::string>& names);

}  // namespace gsom::io
