#pragma once

#include <string>

#include "base/notes.hpp"
#include "gsom/graph.hpp"
#include "io/files/outputs.hpp"
#include "io/maps/map.hpp"
#include "model/result_table.hpp"

namespace gsom::io {

/// Whether `path` ends in .geojson, .json, .gpkg, .shp or .fgb, or is "-".
bool is_map_format(const std::string& path);

/// Call before the work starts, as well as Outputs::plan(). Throws InputError if `map` cannot be
/// written in this format: GeoJSON needs a CRS, and a GeoPackage must have no unsaved changes.
void check_map_output(const std::string& path, const Map& map);

/// Keeps these attributes, which could tell a masked count, out of all that write_map() writes.
void withhold_attributes(Map& map, std::vector<std::string> names);

/// Writes each feature with its attributes and its area's results. With periods, each field is
/// repeated as NAME_PERIOD (see period_field_name), and a GeoPackage also gets a long table.
void write_map(Outputs& outputs, const std::string& path, const Map& map,
               const ResultTable& results, int threads, Notes& notes);

/// What write_map() calls results.columns[field] in the given period (0 if there are none). A
/// shapefile's names are cut to 10 bytes.
std::string period_field_name(const std::string& path, const ResultTable& results, int field,
                              int period);

/// Writes each edge as a line between points inside its two areas, with fields `from` and `to`.
void write_links(Outputs& outputs, const std::string& path, const Map& map, const Graph& graph,
                 Notes& notes);

}  // namespace gsom::io
