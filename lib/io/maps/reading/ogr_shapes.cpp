#include "io/maps/reading/ogr_shapes.hpp"

#include <ogr_geometry.h>

namespace gsom::io {
namespace {

void append_plain_polygon(const OGRPolygon& polygon, Shape& shape, std::vector<double>* heights) {
  Polygon rings;
  for (const OGRLinearRing* given : polygon) {
    const int count = given->getNumPoints();
    if (count == 0) continue;
    Ring& ring = rings.emplace_back(count);
    given->getPoints(&ring[0].x, sizeof(Point), &ring[0].y, sizeof(Point));
    for (int i = 0; heights != nullptr && i < count; ++i) heights->push_back(given->getZ(i));
  }
  if (!rings.empty()) shape.push_back(std::move(rings));
}

std::unique_ptr<OGRPolygon> to_ogr_polygon(const Polygon& rings) {
  auto polygon = std::make_unique<OGRPolygon>();
  for (const Ring& ring : rings) {
    auto made = std::make_unique<OGRLinearRing>();
    made->setNumPoints(static_cast<int>(ring.size()), FALSE);
    for (int i = 0; i < ring.size(); ++i) made->setPoint(i, ring[i].x, ring[i].y);
    polygon->addRingDirectly(made.release());
  }
  polygon->closeRings();
  return polygon;
}

}  // namespace

void append_polygons(const OGRGeometry& geometry, Shape& shape, std::vector<double>* heights) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (type == wkbPolygon || type == wkbTriangle) {
    append_plain_polygon(*geometry.toPolygon(), shape, heights);
  } else if (type == wkbCurvePolygon) {
    const std::unique_ptr<OGRPolygon> straight(geometry.toCurvePolygon()->CurvePolyToPoly());
    append_plain_polygon(*straight, shape, heights);
  } else if (OGR_GT_IsSubClassOf(type, wkbPolyhedralSurface)) {
    for (const auto* face : *geometry.toPolyhedralSurface()) append_polygons(*face, shape, heights);
  } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection)) {
    for (const auto* part : *geometry.toGeometryCollection())
      append_polygons(*part, shape, heights);
  }
}

std::unique_ptr<OGRGeometry> to_ogr(std::span<const Polygon> parts, bool multi) {
  if (parts.size() == 1 && !multi) return to_ogr_polygon(parts[0]);
  auto collection = std::make_unique<OGRMultiPolygon>();
  for (const Polygon& part : parts) collection->addGeometryDirectly(to_ogr_polygon(part).release());
  return collection;
}

}  // namespace gsom::io
