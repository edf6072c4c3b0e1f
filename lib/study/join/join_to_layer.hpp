#pragma once

#include <vector>

#include "study/join/sources.hpp"

namespace gsom::study {

/// Gives each row of each source its area. If the map has no ids yet, it takes those that the first
/// table's key matches. `request` changes only for a table with one column an area.
void join_to_layer(std::vector<Source>& sources, Layer& map, Request& request, Notices& notices);

}  // namespace gsom::study
