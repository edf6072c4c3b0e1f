#pragma once

#include <optional>
#include <vector>

#include "gsom/contiguity.hpp"

namespace gsom::geometry {

/// Positive if the ring runs counter-clockwise.
double signed_area(const Ring& ring);

/// A point inside the shape's largest part; nothing if it has no vertices.
std::optional<Point> interior_point(const Shape& shape, bool degrees);

/// The areas with a ring that crosses or touches itself, or has under three distinct points.
std::vector<int> areas_with_invalid_rings(const Shapes& shapes, int threads);

}  // namespace gsom::geometry
