#include "io/maps/writing/write_map.hpp"

#include "base/fail.hpp"
#include "graph/rings.hpp"
#include "io/maps/layer_details.hpp"
#include "io/maps/writing/existing_geopackage.hpp"
#include "io/maps/writing/map_writers.hpp"

namespace gsom::io {

bool is_map_format(const std::string& path) {
  const std::string extension = extension_of(path);
  return is_geojson_path(path) || extension == ".gpkg" || extension == ".shp" ||
         extension == ".fgb";
}

void check_map_output(const std::string& path, const Map& map) {
  if (extension_of(path) == ".gpkg") check_geopackage_is_closed(path);
  const CrsPointer& crs = map.details->crs;
  if (is_geojson_path(path) && !map.shapes.degrees && (!crs || crs->IsLocal())) {
    fail(
        "{} has no usable CRS, and GeoJSON needs longitude and latitude. Give one with --crs, as "
        "in --crs EPSG:32618, or write a .gpkg file.",
        map.source);
  }
}

void withhold_attributes(Map& map, std::vector<std::string> names) {
  map.details->withheld = std::move(names);
}

void write_map(Outputs& outputs, const std::string& path, const Map& map,
               const ResultTable& results, int threads, Notes& notes) {
  check_map_output(path, map);
  const FieldLayout layout = lay_out_fields(path, map, results, notes);
  if (is_geojson_path(path)) {
    write_geojson_areas(outputs.open(path), map, layout, threads);
  } else {
    write_gdal_areas(outputs, path, map, layout, results, notes);
  }
}

void write_links(Outputs& outputs, const std::string& path, const Map& map, const Graph& graph,
                 Notes& notes) {
  check_map_output(path, map);
  AreaPoints points;
  for (const Shape& shape : map.shapes.areas) {
    points.push_back(geometry::interior_point(shape, map.shapes.degrees));
  }
  if (is_geojson_path(path)) {
    write_geojson_links(outputs.open(path), map, graph, points);
  } else {
    write_gdal_links(outputs, path, map, graph, points, notes);
  }
}

}  // namespace gsom::io
