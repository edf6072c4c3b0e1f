#pragma once

#include <gdal_priv.h>

#include <memory>
#include <string>
#include <vector>

#include "io/common/gdal_support.hpp"
#include "io/maps/map.hpp"

namespace gsom::io {

/// A dataset, with the copies that it reads from.
struct OpenDataset {
  MemoryFolder folder;
  GDALDatasetUniquePtr dataset;
  std::vector<std::string> json_ids;  ///< See scan_feature_ids().
};

struct OpenLayer {
  std::shared_ptr<OpenDataset> file;
  OGRLayer* layer = nullptr;
  std::string name;
};

/// The chosen polygon layer of a file, an archive or a folder. A shapefile's text is not recoded.
OpenLayer open_polygon_layer(const std::string& path, const MapOptions& options, Notes& notes);

}  // namespace gsom::io
