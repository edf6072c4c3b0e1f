#pragma once

#include <vector>

#include "view/drawing/box.hpp"

namespace gsom::view {

/// Moves longitudes by whole turns, so that a map across the antimeridian lies in one piece.
void unwrap_longitudes(std::vector<Shape>& areas);

/// Projects `members` from degrees to metres, keeping areas true, with the least distortion in the
/// middle of `extent`.
void project(std::vector<Shape>& areas, const std::vector<int>& members, const Box& extent);

}  // namespace gsom::view
