#pragma once

#include <gdal_priv.h>

#include <string>
#include <vector>

#include "base/notes.hpp"
#include "gsom/contiguity.hpp"
#include "io/files/outputs.hpp"
#include "io/gdal/gdal_support.hpp"

namespace gsom::io {

/// A GeoPackage, shapefile or FlatGeobuf file that GDAL builds in memory, because its drivers do
/// not all notice a full disk. Failures throw InputError.
class StagedDataset {
 public:
  /// A GeoPackage that exists keeps its other layers.
  StagedDataset(const std::string& path, const Shapes& shapes, Notes& notes);

  bool is_shapefile() const { return extension_ == ".shp"; }
  bool is_geopackage() const { return extension_ == ".gpkg"; }

  /// Named as the file is, plus `suffix`. The key and the geometry avoid the names of `fields`.
  /// In a shapefile, a real field of width 0 is to be set as text, so that it may have an exponent.
  OGRLayer& add_layer(const std::string& suffix, OGRSpatialReference* crs, OGRwkbGeometryType type,
                      const std::vector<std::unique_ptr<OGRFieldDefn>>& fields);
  void add_feature(OGRLayer& layer, OGRFeature& feature);
  /// Closes it, and hands its files to `outputs`.
  void finish(Outputs& outputs, Notes& notes);

 private:
  void require(bool succeeded) const;

  std::string path_;
  std::string extension_;
  std::string layer_name_;
  std::vector<int> spelled_fields_;
  Point anchor_;                    ///< Any vertex of the map.
  std::vector<bool> has_stand_in_;  ///< For each FlatGeobuf feature.
  GdalMessages messages_;
  MemoryFolder folder_;
  GDALDatasetUniquePtr dataset_;
};

}  // namespace gsom::io
