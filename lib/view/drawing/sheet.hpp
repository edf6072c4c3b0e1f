#pragma once

#include <string>
#include <vector>

#include "view/drawing/box.hpp"

namespace gsom::view {

/// A frame around far-off areas that were moved next to the rest.
struct Inset {
  Box box;
  std::string place;  ///< Such as "61°N 159°W"; empty unless the map is in degrees.
  double scale = 1;   ///< Relative to the main map's.
};

/// The areas on a plane, with y north.
struct Sheet {
  std::vector<Shape> areas;
  std::vector<Inset> insets;
  Box box;
  double metres_per_unit = 1;
};

Sheet lay_out(const Shapes& shapes);

}  // namespace gsom::view
