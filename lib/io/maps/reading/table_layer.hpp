#pragma once

#include <optional>
#include <string>

#include "io/maps/reading/open_layer.hpp"

namespace gsom::io {

/// By its first cells, of which some may be points or be damaged.
bool holds_polygons(const Column& column);

/// A table with a column of polygons, whatever it is called, as a layer. They may be WKT, PostGIS's
/// EWKT, WKB in hexadecimal or GeoJSON. If the options allow points, they may be points too, or
/// two columns of coordinates. Nothing if the file is no such table.
std::optional<OpenLayer> open_table_as_layer(const std::string& path, const MapOptions& options,
                                             Notes& notes);

}  // namespace gsom::io
