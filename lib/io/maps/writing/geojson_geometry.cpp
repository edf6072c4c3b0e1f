#include "io/maps/writing/geojson_geometry.hpp"

#include <ogr_geometry.h>
#include <ogr_spatialref.h>

#include <array>

#include "graph/outline.hpp"
#include "graph/rings.hpp"
#include "io/maps/reading/ogr_shapes.hpp"
#include "io/maps/writing/polar_shapes.hpp"
#include "io/text/json_text.hpp"

namespace gsom::io {
namespace {

using geometry::Box;

Box extent_of(std::span<const Polygon> parts) {
  Box box;
  for (const Polygon& part : parts) {
    for (const Ring& ring : part) {
      for (const Point point : ring) box.add(point);
    }
  }
  return box;
}

void move_east(Ring& ring, double degrees) {
  for (Point& point : ring) point.x += degrees;
}

/// Appends the pieces of `part` on each side of the antimeridian. False if it was left whole.
bool append_cut(Polygon part, Shape& pieces) {
  for (Ring& ring : part) {
    if (auto continuous = geometry::unwrapped(ring)) ring = std::move(*continuous);
  }
  const auto [west_end, east_end] = std::ranges::minmax(part[0], {}, &Point::x);
  for (Ring& hole : std::span(part).subspan(1)) {
    move_east(hole, 360 * std::round(((west_end.x + east_end.x) / 2 - hole[0].x) / 360));
  }
  constexpr double rounding = 1e-9;
  const Box box = extent_of({&part, 1});
  const int first = static_cast<int>(std::floor((box.x0 + rounding + 180) / 360));
  const int last = static_cast<int>(std::floor((box.x1 - rounding + 180) / 360));
  if (first >= last) {
    for (Ring& ring : part) move_east(ring, -360.0 * first);
    pieces.push_back(std::move(part));
    return false;
  }
  const std::unique_ptr<OGRGeometry> valid(to_ogr({&part, 1}, false)->MakeValid());
  for (int turn = first; valid && turn <= last; ++turn) {
    const double west = 360.0 * turn - 180;
    const Polygon globe{{{west, -91}, {west + 360, -91}, {west + 360, 91}, {west, 91}}};
    const std::unique_ptr<OGRGeometry> piece(valid->Intersection(to_ogr({&globe, 1}, false).get()));
    const std::size_t before = pieces.size();
    if (piece) append_polygons(*piece, pieces);
    for (Polygon& added : std::span(pieces).subspan(before)) {
      for (Ring& ring : added) move_east(ring, -360.0 * turn);
    }
  }
  if (!valid) pieces.push_back(std::move(part));
  return true;
}

void append_position(std::string& out, Point point, const double* height, bool rounded) {
  std::array<char, 3 * coordinate_bytes + 4> text;
  char* end = text.data();
  *end++ = '[';
  end = put_coordinate(end, point.x, rounded);
  *end++ = ',';
  end = put_coordinate(end, point.y, rounded);
  if (height != nullptr) {
    *end++ = ',';
    end = put_coordinate(end, std::isfinite(*height) ? *height : 0, false);
  }
  *end++ = ']';
  out.append(text.data(), end - text.data());
}

void append_ring(std::string& out, const Ring& ring, const double* heights, bool shell,
                 bool rounded) {
  const double area = geometry::signed_area(ring);
  const bool reversed = shell ? area < 0 : area > 0;
  // A ring must be closed, and have four positions.
  const std::size_t count =
      std::max<std::size_t>(4, ring.size() + !geometry::same(ring.front(), ring.back()));
  for (std::size_t step = 0; step < count; ++step) {
    std::size_t i = reversed ? count - 1 - step : step;
    if (i >= ring.size()) i = 0;
    out += step == 0 ? '[' : ',';
    append_position(out, ring[i], heights != nullptr ? heights + i : nullptr, rounded);
  }
  out += ']';
}

void append_parts(std::string& out, std::span<const Polygon> parts, bool multi,
                  const double* heights, bool rounded) {
  multi |= parts.size() > 1;
  out +=
      multi ? R"({"type":"MultiPolygon","coordinates":[)" : R"({"type":"Polygon","coordinates":)";
  for (const Polygon& part : parts) {
    out += &part == parts.data() ? "[" : ",[";
    for (const Ring& ring : part) {
      if (&ring != part.data()) out += ',';
      append_ring(out, ring, heights, &ring == part.data(), rounded);
      if (heights != nullptr) heights += ring.size();
    }
    out += ']';
  }
  out += multi ? "]}" : parts.empty() ? "[]}" : "}";
}

}  // namespace

GeometryEncoder::GeometryEncoder(const OGRCoordinateTransformation* to_wgs84)
    : to_wgs84_(to_wgs84 != nullptr ? to_wgs84->Clone() : nullptr) {}
GeometryEncoder::GeometryEncoder(GeometryEncoder&&) noexcept = default;
GeometryEncoder::~GeometryEncoder() = default;

bool GeometryEncoder::reproject(Ring& ring) {
  if (!to_wgs84_) return true;
  x_.clear();
  y_.clear();
  for (const Point point : ring) {
    x_.push_back(point.x);
    y_.push_back(point.y);
  }
  bool placed = to_wgs84_->Transform(static_cast<int>(ring.size()), x_.data(), y_.data()) != 0;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    ring[i] = {x_[i], y_[i]};
    placed &= std::abs(x_[i]) < 720 && std::abs(y_[i]) < 91;
  }
  return placed;
}

/// Datums such as NAD83 and ETRS89 equal WGS 84 over whole countries, but PROJ takes longer to find
/// that out for each point than the rest of the writing does.
bool GeometryEncoder::stays_put(std::span<const Polygon> parts) {
  const Box box = extent_of(parts);
  if (!Box{-180, -90, 180, 90}.holds(box) || box.width() > 180) return false;
  if (!to_wgs84_) return true;
  if (box.width() > 1 || box.height() > 1) return false;
  const Ring corners{{box.x0, box.y0}, {box.x1, box.y0}, {box.x1, box.y1}, {box.x0, box.y1}};
  Ring moved = corners;
  return reproject(moved) && std::ranges::equal(corners, moved, [](Point a, Point b) {
           return std::abs(a.x - b.x) + std::abs(a.y - b.y) < 1e-12;
         });
}

bool GeometryEncoder::append(std::string& out, std::span<const Polygon> parts, bool multi,
                             std::span<const double> heights) {
  if (parts.empty() || stays_put(parts)) {
    append_parts(out, parts, multi, heights.empty() ? nullptr : heights.data(), false);
    return true;
  }
  Shape pieces;
  bool cut = false;
  for (const Polygon& given : parts) {
    Polygon part = given;
    for (Ring& ring : part) {
      if (!reproject(ring)) return false;
    }
    if (const auto polar = polar_pieces(given, part, to_wgs84_.get())) {
      pieces.insert(pieces.end(), polar->begin(), polar->end());
      cut = true;
    } else {
      cut |= append_cut(std::move(part), pieces);
    }
  }
  append_parts(out, pieces, multi, heights.empty() || cut ? nullptr : heights.data(),
               to_wgs84_ != nullptr);
  return true;
}

bool GeometryEncoder::append(std::string& out, const OGRGeometry& geometry) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (type == wkbGeometryCollection) {
    out += R"({"type":"GeometryCollection","geometries":[)";
    for (const OGRGeometry* member : *geometry.toGeometryCollection()) {
      if (out.back() != '[') out += ',';
      if (!append(out, *member)) return false;
    }
    out += "]}";
    return true;
  }
  if (geometry.getDimension() == 2) {
    Shape shape;
    std::vector<double> heights;
    append_polygons(geometry, shape, geometry.Is3D() ? &heights : nullptr);
    return append(out, shape, OGR_GT_IsSubClassOf(type, wkbMultiSurface) != 0, heights);
  }
  // A stray point or line.
  const std::unique_ptr<OGRGeometry> straight(geometry.getLinearGeometry());
  if (to_wgs84_ && straight->transform(to_wgs84_.get()) != OGRERR_NONE) return false;
  const std::unique_ptr<char, decltype(&VSIFree)> json(straight->exportToJson(), VSIFree);
  out += json ? json.get() : R"({"type":"GeometryCollection","geometries":[]})";
  return true;
}

bool GeometryEncoder::append_line(std::string& out, Point from, Point to) {
  Ring ends{from, to};
  if (!reproject(ends)) return false;
  for (Point& end : ends) end.x = std::remainder(end.x, 360);
  const auto append_segment = [&](Point a, Point b) {
    out += '[';
    append_position(out, a, nullptr, true);
    out += ',';
    append_position(out, b, nullptr, true);
    out += ']';
  };
  const double span = std::abs(ends[1].x - ends[0].x);
  if (span <= 180 || span == 360) {
    out += R"({"type":"LineString","coordinates":)";
    append_segment(ends[0], ends[1]);
  } else {
    const double edge = std::copysign(180, ends[0].x);
    const double y = std::lerp(ends[0].y, ends[1].y, std::abs(edge - ends[0].x) / (360 - span));
    out += R"({"type":"MultiLineString","coordinates":[)";
    append_segment(ends[0], {edge, y});
    out += ',';
    append_segment({-edge, y}, ends[1]);
    out += ']';
  }
  out += '}';
  return true;
}

}  // namespace gsom::io
