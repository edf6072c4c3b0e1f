#pragma once

#include <ogr_feature.h>
#include <ogr_spatialref.h>

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "io/maps/map.hpp"

namespace gsom::io {

struct FeatureRecord {
  /// It keeps its geometry only if the area's shape does not say all: heights, curves and so on.
  OGRFeatureUniquePtr feature;
  int first_part = 0;  ///< In the area's shape.
  int parts = 0;
  OGRwkbGeometryType type = wkbNone;  ///< wkbNone for a null geometry.
};

using CrsPointer = std::shared_ptr<OGRSpatialReference>;

struct LayerDetails {
  std::vector<FeatureRecord> features;  ///< Never empty. Text is right only in Map::attributes.
  std::vector<std::string> json_ids;    ///< Each feature's id as JSON, if the format has ids.
  CrsPointer crs;                       ///< Null if it is unknown.
  std::vector<std::string> withheld;    ///< The attributes that no writer may copy.
  std::vector<std::vector<double>> points_in_space;  ///< As TablePoints::in_space.

  const OGRFeatureDefn& definition() const { return *features.front().feature->GetDefnRef(); }
};

inline std::span<const Polygon> parts_of(const Map& map, int feature) {
  const FeatureRecord& record = map.details->features[feature];
  return std::span(map.shapes.areas[map.area_of[feature]]).subspan(record.first_part, record.parts);
}

}  // namespace gsom::io
