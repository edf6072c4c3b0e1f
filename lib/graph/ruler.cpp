#include "graph/ruler.hpp"

#include <algorithm>
#include <limits>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "graph/earth.hpp"
#include "graph/link_rules.hpp"

namespace gsom {
namespace geometry {

Ruler::Ruler(const Points& points) : degrees_(points.degrees), unit_(points.metres_per_unit) {
  if (!(unit_ > 0) || !std::isfinite(unit_))
    fail("metres_per_unit is {}, but must be above 0.", unit_);
  if (points.places.size() > limits::areas)
    fail("There are {} points, above the limit of {}.", points.places.size(), limits::areas);
  double extent = degrees_ ? equator_radius : 0;
  for (std::size_t i = 0; i < points.places.size(); ++i) {
    const Point point = points.places[i];
    if (!has_place(point)) continue;
    const double size = unit_ * std::max(std::abs(point.x), std::abs(point.y));
    if (!(size < 1e100)) fail("Point {} has a coordinate that is not finite.", i);
    if (degrees_ && std::abs(point.y) > 90.001)
      fail("Point {} has a latitude beyond 90 degrees.", i);
    if (!degrees_) extent = std::max(extent, size);
  }
  rounding_ = 64 * std::numeric_limits<double>::epsilon() * extent;
}

Position Ruler::position(Point point) const {
  if (!degrees_) return {unit_ * point.x, unit_ * point.y, 0};
  const double sine = std::sin(point.y * radians), cosine = std::cos(point.y * radians);
  const double normal = equator_radius / std::sqrt(1 - eccentricity_squared * sine * sine);
  return {normal * cosine * std::cos(point.x * radians),
          normal * cosine * std::sin(point.x * radians),
          normal * (1 - eccentricity_squared) * sine};
}

double Ruler::metres(Point a, Point b) const {
  const double chord = chord_between(position(a), position(b));
  if (chord <= rounding_) return 0;
  return degrees_ ? 2 * mean_radius * std::asin(std::min(1.0, chord / (2 * mean_radius))) : chord;
}

double Ruler::chord_of(double metres) const {
  if (!degrees_) return metres;
  if (metres >= std::numbers::pi * mean_radius) return 2 * equator_radius;
  return 2 * mean_radius * std::sin(metres / (2 * mean_radius));
}

double Ruler::tied_with(double chord) const {
  constexpr double tie = 1e-9;
  return chord * (1 + tie) + rounding_;
}

}  // namespace geometry

Graph weighted_by_inverse_distance(const Graph& graph, const Points& points) {
  const geometry::Ruler ruler(points);
  return weighted_by_inverse_length(graph, std::ssize(points.places), [&](Edge edge) {
    const Point from = points.places[edge.from], to = points.places[edge.to];
    return geometry::has_place(from) && geometry::has_place(to) ? ruler.metres(from, to)
                                                                : std::nan("");
  });
}

}  // namespace gsom
