#pragma once

#include <string>

#include "io/maps/layer_details.hpp"

class OGRCoordinateTransformation;

namespace gsom::io {

/// From an EPSG code, WKT, a PROJ string or a file of one. Throws InputError.
CrsPointer parse_crs(const std::string& text);

/// Sets the map's CRS to `given`, or else to `declared` if the coordinates fit it, and sets the
/// units of its shapes. Either may be null.
void settle_crs(Map& map, const CrsPointer& given, const OGRSpatialReference* declared,
                Notes& notes);

/// To WGS 84 longitude and latitude; null if the map is in those already.
std::unique_ptr<OGRCoordinateTransformation> transformation_to_wgs84(const Map& map);

}  // namespace gsom::io
