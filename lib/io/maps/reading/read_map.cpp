#include <ogrsf_frmts.h>

#include <algorithm>
#include <iterator>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/layer_details.hpp"
#include "io/maps/reading/attributes.hpp"
#include "io/maps/reading/ogr_shapes.hpp"
#include "io/maps/reading/open_layer.hpp"
#include "io/maps/reading/points.hpp"
#include "io/text/json_text.hpp"

namespace gsom::io {
namespace {

void add_feature(Map& map, OGRFeatureUniquePtr feature) {
  if (map.details->features.size() == limits::areas) {
    fail("{} has more features than the limit of {}.", map.source, limits::areas);
  }
  Shape& shape = map.shapes.areas.emplace_back();
  OGRwkbGeometryType type = wkbNone;
  if (const OGRGeometry* geometry = feature->GetGeometryRef()) {
    append_polygons(*geometry, shape);
    type = geometry->getGeometryType();
    if (type == wkbPolygon || type == wkbMultiPolygon) feature->SetGeometryDirectly(nullptr);
  }
  map.details->features.push_back({std::move(feature), 0, static_cast<int>(shape.size()), type});
}

void read_features(Map& map, const OpenLayer& open, const MapOptions& options, Notes& notes) {
  map.attributes =
      read_attributes(open, map.source, options.encoding, notes,
                      [&](OGRFeatureUniquePtr feature) { add_feature(map, std::move(feature)); });
  if (std::ranges::all_of(map.shapes.areas, &Shape::empty)) take_points(map);
  if (std::ranges::all_of(map.shapes.areas, &Shape::empty)) {
    fail("{} has no polygons or points: its shapes are all null, malformed or of another kind.",
         map.source);
  }
}

void read_feature_ids(Map& map, const OpenLayer& open) {
  std::vector<std::string>& json_ids = map.details->json_ids;
  Column& ids = map.feature_ids;
  ids.name = open.layer->GetFIDColumn();
  if (open.file->json_ids.size() == map.details->features.size()) {
    ids.name = "id";
    json_ids = std::move(open.file->json_ids);
    for (std::string& id : json_ids) {
      ids.cells.push_back(json_scalar_text(id));
      if (ids.cells.back().empty()) id.clear();
    }
  } else if (!ids.name.empty()) {
    for (const FeatureRecord& record : map.details->features) {
      json_ids.push_back(std::to_string(record.feature->GetFID()));
    }
    ids.cells = json_ids;
    ids.typed_number = true;
  }
  for (const Column& column : map.attributes.columns) {
    if (!EQUAL(column.name.c_str(), ids.name.c_str())) continue;
    if (column.cells == ids.cells) ids.cells.clear();  // GDAL made an attribute of them.
    ids.name = "feature_id";
  }
}

void keep_matching_features(Map& map, const MapOptions& options, Notes& notes) {
  Notices notices;
  const std::vector<bool> kept = study::choose_features(map, options.where, notices);
  Wording::of_command().add(notices, notes);
  if (map.features() == std::ssize(kept)) return;
  study::keep_where(map.shapes.areas, kept);
  study::keep_where(map.details->features, kept);
  study::keep_where(map.details->json_ids, kept);
  study::keep_where(map.details->points_in_space, kept);
}

}  // namespace

Map read_map(const std::string& path, const MapOptions& options, Notes& notes) {
  const CrsPointer given_crs = options.crs.empty() ? nullptr : parse_crs(options.crs);
  const OpenLayer open = open_polygon_layer(path, options, notes);
  Map map;
  map.source = path;
  map.layer = open.name;
  map.details = std::make_shared<LayerDetails>();
  read_features(map, open, options, notes);
  read_feature_ids(map, open);
  map.details->points_in_space = std::move(open.file->points_in_space);
  keep_matching_features(map, options, notes);
  settle_crs(map, given_crs, open.layer->GetSpatialRef(), notes);
  return map;
}

void merge_shapes(Map& map) {
  if (std::ssize(map.shapes.areas) == map.areas()) return;
  std::vector<Shape> merged(map.areas());
  for (int feature = 0; feature < map.features(); ++feature) {
    Shape& shape = merged[map.area_of[feature]];
    map.details->features[feature].first_part = static_cast<int>(shape.size());
    std::ranges::move(map.shapes.areas[feature], std::back_inserter(shape));
  }
  map.shapes.areas = std::move(merged);
}

}  // namespace gsom::io
