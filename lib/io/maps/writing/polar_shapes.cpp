#include "io/maps/writing/polar_shapes.hpp"

#include <ogr_geometry.h>
#include <ogr_spatialref.h>

#include <algorithm>
#include <cmath>

#include "graph/outline.hpp"
#include "io/maps/reading/ogr_shapes.hpp"

namespace gsom::io {
namespace {

using OwnedGeometry = std::unique_ptr<OGRGeometry>;

/// Within about a metre, where longitude means nothing.
bool is_at_pole(Point point) { return std::abs(point.y) > 90 - 1e-5; }

/// A path is a ring whose longitudes never jump, so one around a pole ends a turn from its start.
double turn_of(const Ring& path) {
  return 360 * std::round((path.back().x - path.front().x) / 360);
}

/// Follows a ring that is straight in a projection, where near a pole it curves in degrees.
class PathTracer {
 public:
  explicit PathTracer(OGRCoordinateTransformation& to_wgs84) : to_wgs84_(to_wgs84) {}

  Ring trace(const Ring& given, const Ring& in_degrees) {
    path_ = {in_degrees[0]};
    for (std::size_t i = 0; i < given.size(); ++i) {
      const std::size_t next = (i + 1) % given.size();
      follow({given[i], in_degrees[i]}, {given[next], in_degrees[next]}, 0);
    }
    for (Point& point : path_) {
      if (is_at_pole(point)) point.y = std::copysign(90, point.y);
    }
    return std::move(path_);
  }

 private:
  struct Vertex {
    Point given, in_degrees;
  };

  void follow(Vertex from, Vertex to, int halvings) {
    constexpr double longest_step_degrees = 2;
    constexpr int most_halvings = 26;  // From half a meridian to under a metre.
    const double step = to.in_degrees.x - from.in_degrees.x;
    const Point half{(from.given.x + to.given.x) / 2, (from.given.y + to.given.y) / 2};
    Vertex middle{half, half};
    if (std::abs(step) > longest_step_degrees && halvings < most_halvings &&
        !(is_at_pole(from.in_degrees) && is_at_pole(to.in_degrees) && halvings > 2) &&
        to_wgs84_.Transform(1, &middle.in_degrees.x, &middle.in_degrees.y) != 0) {
      follow(from, middle, halvings + 1);
      follow(middle, to, halvings + 1);
      return;
    }
    const double turns = std::round((path_.back().x - to.in_degrees.x) / 360);
    path_.push_back({to.in_degrees.x + 360 * turns, to.in_degrees.y});
  }

  OGRCoordinateTransformation& to_wgs84_;
  Ring path_;
};

/// For a ring that was drawn in degrees, by the rule that the graph follows.
Ring path_in_degrees(const Ring& ring) {
  constexpr std::size_t closing_over_pole = 3;
  Ring path = geometry::unwrapped(ring).value_or(ring);
  if (path.size() >= ring.size() + closing_over_pole) {
    path.resize(path.size() - closing_over_pole);
  } else {
    path.push_back(path.front());
  }
  return path;
}

/// Without the lines and points that GEOS leaves where a ring collapses.
OwnedGeometry polygons_in(OGRGeometry* result) {
  const OwnedGeometry owned(result);
  Shape polygons;
  if (owned) append_polygons(*owned, polygons);
  return to_ogr(polygons, true);
}

/// The path is repeated to the east and west and cut once, so that no seam is left where it starts.
OwnedGeometry region_inside(const Ring& path) {
  const double turn = turn_of(path);
  const Polygon globe{{{-180, -91}, {180, -91}, {180, 91}, {-180, 91}}};
  Shape copies;
  for (int copy = -2; copy <= 2; ++copy) {
    if (turn == 0 || copies.empty()) copies.emplace_back(1);
    for (std::size_t i = 0; i + 1 < path.size(); ++i) {
      copies.back()[0].push_back({path[i].x + copy * (turn == 0 ? 360 : turn), path[i].y});
    }
  }
  if (turn != 0) {
    const auto [south, north] = std::ranges::minmax(path, {}, &Point::y);
    const double pole = south.y + north.y < 0 ? -90 : 90;
    Ring& band = copies[0][0];
    band.insert(band.end(), {{band.back().x, pole}, {band.front().x, pole}});
  }
  OwnedGeometry region = to_ogr({}, true);
  for (const Polygon& copy : copies) {
    const OwnedGeometry valid = polygons_in(to_ogr({&copy, 1}, false)->MakeValid());
    const OwnedGeometry piece = polygons_in(valid->Intersection(to_ogr({&globe, 1}, false).get()));
    region = polygons_in(region->Union(piece.get()));
  }
  return region;
}

}  // namespace

std::optional<Shape> polar_pieces(const Polygon& given, const Polygon& in_degrees,
                                  OGRCoordinateTransformation* to_wgs84) {
  constexpr double nearly_half_a_turn = 179;
  const auto [west, east] = std::ranges::minmax(in_degrees[0], {}, &Point::x);
  if (east.x - west.x < nearly_half_a_turn && std::ranges::none_of(in_degrees[0], is_at_pole))
    return std::nullopt;

  const bool projected = to_wgs84 != nullptr && to_wgs84->GetSourceCS()->IsGeographic() == 0;
  std::vector<Ring> paths;
  paths.reserve(given.size());
  for (std::size_t i = 0; i < given.size(); ++i) {
    paths.push_back(projected ? PathTracer(*to_wgs84).trace(given[i], in_degrees[i])
                              : path_in_degrees(in_degrees[i]));
  }
  if (turn_of(paths[0]) == 0 && !(projected && std::ranges::any_of(paths[0], is_at_pole)))
    return std::nullopt;

  OwnedGeometry region = region_inside(paths[0]);
  for (const Ring& hole : std::span(paths).subspan(1))
    region = polygons_in(region->Difference(region_inside(hole).get()));
  Shape pieces;
  append_polygons(*region, pieces);
  return pieces.empty() ? std::nullopt : std::optional(std::move(pieces));
}

}  // namespace gsom::io
