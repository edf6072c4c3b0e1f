#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/maps/writing/field_layout.hpp"
#include "io/maps/writing/write_map.hpp"

/// What write_map() and write_links() choose between.
namespace gsom::io {

/// A point inside each area that has a shape.
using AreaPoints = std::vector<std::optional<Point>>;

void write_geojson_areas(OutputFile& file, const Map& map, const FieldLayout& layout, int threads);
void write_geojson_links(OutputFile& file, const Map& map, const Graph& graph,
                         const AreaPoints& points);

void write_gdal_areas(Outputs& outputs, const std::string& path, const Map& map,
                      const FieldLayout& layout, const ResultTable& results, Notes& notes);
void write_gdal_links(Outputs& outputs, const std::string& path, const Map& map, const Graph& graph,
                      const AreaPoints& points, Notes& notes);

}  // namespace gsom::io
