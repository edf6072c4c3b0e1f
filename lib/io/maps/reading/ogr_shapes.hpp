#pragma once

#include <memory>
#include <span>
#include <vector>

#include "gsom/contiguity.hpp"

class OGRGeometry;

namespace gsom::io {

/// Appends the polygons anywhere in `geometry`, with curves made into short segments. `heights`, if
/// given, gets each vertex's Z.
void append_polygons(const OGRGeometry& geometry, Shape& shape,
                     std::vector<double>* heights = nullptr);

/// A multipolygon, or the one polygon if there is just one and `multi` is false.
std::unique_ptr<OGRGeometry> to_ogr(std::span<const Polygon> parts, bool multi);

}  // namespace gsom::io
