#pragma once

#include <gdal_priv.h>

#include <string>

#include "base/notes.hpp"

/// Writing into a GeoPackage that may hold other layers.
namespace gsom::io {

/// What follows the name of the areas' layer in that of the long table.
inline constexpr const char* periods_suffix = "_periods";

/// Throws InputError if a program has changes to the file that are not yet in it.
void check_geopackage_is_closed(const std::string& path);

/// A copy at `copy_path`, open for writing, of the GeoPackage at `path` without `layer` and its
/// long table. Null, and no copy is left, if there is nothing else in it to keep.
GDALDatasetUniquePtr copy_other_layers(const std::string& path, const std::string& layer,
                                       const std::string& copy_path, Notes& notes);

}  // namespace gsom::io
