#pragma once

#include <ogr_feature.h>

#include <functional>
#include <string>

#include "base/notes.hpp"
#include "io/maps/reading/open_layer.hpp"
#include "io/tables/table_options.hpp"

namespace gsom::io {

/// A row for each feature, in UTF-8, which is then handed to `keep`. A number field that holds text
/// gives a column of text. Throws InputError if the layer is damaged or cut short, and warns of
/// values that GDAL changed.
Table read_attributes(const OpenLayer& open, const std::string& source, const std::string& encoding,
                      Notes& notes, const std::function<void(OGRFeatureUniquePtr)>& keep);

}  // namespace gsom::io
