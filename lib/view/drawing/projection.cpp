// Two spherical formulas are enough for display, and unlike PROJ they need no database, so a map
// whose CRS is only guessed to be degrees draws too.
#include "view/drawing/projection.hpp"

#include <array>
#include <numbers>

namespace gsom::view {
namespace {

constexpr double earth_radius = 6371007;
constexpr double radian = std::numbers::pi / 180;

Point lambert_azimuthal(Point point, Point centre) {
  const double lambda = (point.x - centre.x) * radian;
  const double sin_phi = std::sin(point.y * radian), cos_phi = std::cos(point.y * radian);
  const double sin_0 = std::sin(centre.y * radian), cos_0 = std::cos(centre.y * radian);
  const double across = cos_phi * std::cos(lambda);
  const double k =
      earth_radius * std::sqrt(2 / std::max(1e-9, 1 + sin_0 * sin_phi + cos_0 * across));
  return {k * cos_phi * std::sin(lambda), k * (cos_0 * sin_phi - sin_0 * across)};
}

// Šavrič, Patterson and Jenny's Equal Earth.
Point equal_earth(Point point, double meridian) {
  constexpr double a1 = 1.340264, a2 = -0.081106, a3 = 0.000893, a4 = 0.003796;
  constexpr double m = std::numbers::sqrt3 / 2;
  const double theta = std::asin(m * std::sin(point.y * radian));
  const double t2 = theta * theta, t6 = t2 * t2 * t2;
  const double slope = a1 + 3 * a2 * t2 + t6 * (7 * a3 + 9 * a4 * t2);
  return {earth_radius * (point.x - meridian) * radian * std::cos(theta) / (m * slope),
          earth_radius * theta * (a1 + a2 * t2 + t6 * (a3 + a4 * t2))};
}

double within_turn(double degrees) { return degrees - 360 * std::floor(degrees / 360); }

std::array<bool, 360> covered_meridians(const std::vector<Shape>& areas) {
  std::array<bool, 360> covered{};
  for (const Shape& shape : areas)
    for (const Polygon& polygon : shape)
      for (const Ring& ring : polygon)
        for (std::size_t i = 0; i < ring.size(); ++i) {
          const double step = std::remainder(ring[(i + 1) % ring.size()].x - ring[i].x, 360);
          const double west = within_turn(ring[i].x + std::min(step, 0.0));
          for (int degree = static_cast<int>(west); degree <= west + std::abs(step); ++degree)
            covered[degree % 360] = true;
        }
  return covered;
}

}  // namespace

void unwrap_longitudes(std::vector<Shape>& areas) {
  Box extent;
  for (const Shape& shape : areas) extent.add(box_of(shape));
  if (extent.width() <= 180) return;

  const auto covered = covered_meridians(areas);
  int widest_gap = 0, gap = 0;
  double seam = 0;
  for (int degree = 0; degree < 720; ++degree) {
    gap = covered[degree % 360] ? 0 : gap + 1;
    if (gap <= widest_gap) continue;
    widest_gap = gap;
    seam = degree + 1 - gap / 2.0;
  }
  // A world map keeps the seam that its maker chose.
  if (360 - widest_gap > extent.width() - 20) return;
  for (Shape& shape : areas)
    for_each_point(shape, [&](Point& point) { point.x = seam + within_turn(point.x - seam); });
}

void project(std::vector<Shape>& areas, const std::vector<int>& members, const Box& extent) {
  Point centre = extent.centre();
  const bool wide = extent.width() > 180;
  const bool polar = wide && (extent.bottom > 45 || extent.top < -45);
  if (polar) centre.y = std::copysign(90, centre.y);
  for (const int area : members)
    for_each_point(areas[area], [&](Point& point) {
      point = wide && !polar ? equal_earth(point, centre.x) : lambert_azimuthal(point, centre);
    });
}

}  // namespace gsom::view
