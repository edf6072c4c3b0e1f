#pragma once

#include <string>

#include "base/notes.hpp"
#include "io/gdal/gdal_support.hpp"

namespace gsom::io {

/// False only if the header says that it holds points or lines.
bool shapefile_may_hold_polygons(const std::string& path);
bool shapefile_holds_points(const std::string& path);

/// Copies a shapefile into `folder` as layer.shp, layer.dbf and so on, and makes its index afresh
/// if it has none. GDAL can then open it whatever the letter case, and writes nothing beside the
/// original. Throws InputError if the parts are cut short or do not belong together.
void copy_shapefile(const std::string& path, const std::string& source, MemoryFolder& folder,
                    Notes& notes);

/// Likewise for the .prj or .cpg file beside `path`, if there is one.
void copy_text_sidecar(const std::string& path, const std::string& extension, MemoryFolder& folder);

}  // namespace gsom::io
