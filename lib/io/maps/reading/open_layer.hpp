#pragma once

#include <gdal_priv.h>

#include <memory>
#include <string>
#include <vector>

#include "io/gdal/gdal_support.hpp"
#include "io/maps/map.hpp"
#include "io/text/json_words.hpp"

namespace gsom::io {

/// A dataset, with the copies that it reads from.
struct OpenDataset {
  MemoryFolder folder;
  GDALDatasetUniquePtr dataset;
  std::vector<std::string> json_ids;  ///< See scan_feature_ids().
  JsonPaging paging;
  std::string changed_value;  ///< From GdalMessages, for drivers that read all as they open.
  std::vector<std::vector<double>> points_in_space;  ///< As TablePoints::in_space.
};

struct OpenLayer {
  std::shared_ptr<OpenDataset> file;
  OGRLayer* layer = nullptr;
  std::string name;
};

struct LayerCandidate {
  OpenLayer open;         ///< Only the name, for a shapefile.
  std::string shapefile;  ///< Its path, if it is one.
  std::string full_name;  ///< With its place in the archive, for when names repeat.
  bool polygons = false;
  bool points = false;  ///< And no polygons.
};

/// The layers of a file, an archive or a folder that the user named.
std::vector<LayerCandidate> list_layers(const std::string& source, const std::string& encoding,
                                        Notes& notes);
/// Those of one file, by GDAL's path for it.
std::vector<LayerCandidate> list_layers_of_file(const std::string& path, const std::string& source,
                                                const std::string& encoding, Notes& notes);
OpenLayer open_candidate(const LayerCandidate& candidate, const std::string& source, Notes& notes);

/// The chosen layer of a file, an archive or a folder: one of polygons, unless there are only
/// points or the options name a layer of them. A shapefile's text is not recoded.
OpenLayer open_polygon_layer(const std::string& path, const MapOptions& options, Notes& notes);

}  // namespace gsom::io
