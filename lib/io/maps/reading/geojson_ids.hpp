#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gsom::io {

/// The JSON text of each feature's "id" in a feature collection, or of each geometry's in a
/// topology; empty for one that has none. GDAL drops some ids, renumbers others and invents the
/// rest. Throws InputError, naming `source`, for text that is nested absurdly deep.
std::vector<std::string> scan_feature_ids(std::string_view json, const std::string& source);

/// GDAL reads a collection in order only if its features start near the top, and else sorts them by
/// id. This puts an empty list of features at the top where that is needed.
void keep_feature_order(std::string& json);

}  // namespace gsom::io
