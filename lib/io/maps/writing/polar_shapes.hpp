#pragma once

#include <optional>

#include "gsom/contiguity.hpp"

class OGRCoordinateTransformation;

namespace gsom::io {

/// A polygon that surrounds or reaches a pole, as valid polygons from longitude −180 to 180.
/// Nothing for any other. `given` is in the map's CRS, and `in_degrees` is the same in WGS 84.
/// `to_wgs84` may be null.
std::optional<Shape> polar_pieces(const Polygon& given, const Polygon& in_degrees,
                                  OGRCoordinateTransformation* to_wgs84);

}  // namespace gsom::io
