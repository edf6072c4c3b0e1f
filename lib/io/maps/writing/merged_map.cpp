#include "io/maps/writing/merged_map.hpp"

#include <cpl_error.h>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/maps/layer_details.hpp"
#include "io/maps/reading/ogr_shapes.hpp"

namespace gsom::io {
namespace {

/// GEOS refuses to join a ring that crosses itself, so such a part is mended first.
Shape mended_parts(const Shape& parts) {
  Shape mended;
  for (const Polygon& part : parts) {
    const std::unique_ptr<OGRGeometry> given = to_ogr({&part, 1}, false);
    if (given->IsValid() != 0)
      mended.push_back(part);
    else if (const std::unique_ptr<OGRGeometry> valid(given->MakeValid()); valid)
      append_polygons(*valid, mended);
  }
  return mended;
}

Shape union_of(const Shape& parts, const Map& map, const std::string& name) {
  const Shape mended = mended_parts(parts);
  if (mended.empty()) return {};
  const std::unique_ptr<OGRGeometry> joined(to_ogr(mended, true)->UnionCascaded());
  if (!joined) {
    fail("{}: the shapes of the group {} cannot be merged ({}). Write the groups as a .csv file.",
         map.source, words::shown(name), CPLGetLastErrorMsg());
  }
  Shape shape;
  append_polygons(*joined, shape);
  return shape;
}

OGRGeometry* new_multipoint(const Shape& points) {
  auto all = std::make_unique<OGRMultiPoint>();
  for (const Polygon& part : points) {
    const OGRPoint point(part[0][0].x, part[0][0].y);
    all->addGeometry(&point);
  }
  return all.release();
}

}  // namespace

Map merged_map(const Map& map, const std::vector<int>& group_of,
               const std::vector<std::string>& names) {
  Map merged;
  merged.source = map.source;
  merged.id_name = "id";
  merged.ids = names;
  merged.attributes.columns = {{merged.id_name, names}};
  merged.shapes = {std::vector<Shape>(names.size()), map.shapes.degrees,
                   map.shapes.metres_per_unit};
  for (int area = 0; area < map.areas(); ++area) {
    if (group_of[area] < 0) continue;
    Shape& parts = merged.shapes.areas[group_of[area]];
    parts.insert(parts.end(), map.shapes.areas[area].begin(), map.shapes.areas[area].end());
  }

  merged.details = std::make_shared<LayerDetails>();
  merged.details->crs = map.details->crs;
  // The features count their references to the definition, and the last one deletes it.
  OGRFeatureDefn* const definition = OGRFeatureDefn::CreateFeatureDefn();
  OGRFieldDefn id_field(merged.id_name.c_str(), OFTString);
  definition->AddFieldDefn(&id_field);
  const CPLErrorHandlerPusher silence(CPLQuietErrorHandler);
  const bool points = holds_points(map.shapes);
  for (int group = 0; group < merged.areas(); ++group) {
    OGRFeatureUniquePtr feature(OGRFeature::CreateFeature(definition));
    feature->SetField(0, names[group].c_str());
    Shape& shape = merged.shapes.areas[group];
    if (!points)
      shape = union_of(shape, map, names[group]);
    else if (!shape.empty())
      feature->SetGeometryDirectly(new_multipoint(shape));
    const OGRwkbGeometryType type = points ? wkbMultiPoint : wkbMultiPolygon;
    merged.details->features.push_back(
        {std::move(feature), 0, static_cast<int>(shape.size()), shape.empty() ? wkbNone : type});
    merged.area_of.push_back(group);
    merged.attributes.row_numbers.push_back(group + 1);
  }
  return merged;
}

}  // namespace gsom::io
