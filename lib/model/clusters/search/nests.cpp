#include "model/clusters/search/nests.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>

#include "base/parallel.hpp"
#include "graph/earth.hpp"
#include "graph/ruler.hpp"
#include "model/clusters/tuning.hpp"

namespace gsom::clusters {
namespace {

using geometry::Position;

/// How many areas the largest circle around this centre has. The centres of large circles are
/// picked by the golden ratio's sequence, which is even and keeps no step with a grid's rows.
int reach_of(int centre, int areas) {
  const double draw = std::fmod((centre + 1) * std::numbers::phi, 1.0);
  double reach = tuning::circles::reach;
  while (reach < areas && draw * reach * tuning::circles::thinning < tuning::circles::reach)
    reach *= tuning::circles::thinning;
  return static_cast<int>(std::min<double>(reach, areas));
}

Nest ball_of_links(const Graph& graph, int centre, int reach) {
  Nest ball{{centre}, {false}};
  std::vector<bool> seen(graph.nodes());
  seen[centre] = true;
  for (std::size_t first = 0; first < ball.areas.size() && std::ssize(ball.areas) < reach;) {
    const std::size_t last = ball.areas.size();
    for (; first < last; ++first) {
      for (const int next : graph.neighbours(ball.areas[first])) {
        if (!seen[next]) ball.areas.push_back(next);
        seen[next] = true;
      }
    }
    // Around a hub, one more link can take in the whole graph.
    if (std::ssize(ball.areas) > tuning::circles::thinning * reach) ball.areas.resize(last);
    ball.tied.resize(ball.areas.size(), true);
    ball.tied.back() = false;
  }
  ball.areas.shrink_to_fit();
  return ball;
}

/// The areas that have a place.
class Plane {
 public:
  explicit Plane(const Points& points) : points_(points), ruler_(points) {
    for (int area = 0; area < std::ssize(points.places); ++area) {
      positions_.push_back(ruler_.position(points.places[area]));
      if (has(area)) placed_.push_back(area);
    }
  }

  bool has(int area) const {
    return !points_.places.empty() && geometry::has_place(points_.places[area]);
  }

  /// The nearest `count`, but for any that tie with the next.
  Nest circle(int centre, int count) const {
    const auto near = nearest(centre, count + 1);
    Nest nest;
    for (int place = 0; place < std::min<int>(count, std::ssize(near)); ++place) {
      nest.areas.push_back(near[place].second);
      nest.tied.push_back(place + 1 < std::ssize(near) &&
                          std::sqrt(near[place + 1].first) <=
                              ruler_.tied_with(std::sqrt(near[place].first)));
    }
    return nest;
  }

  /// Chosen among the areas of a circle.
  std::vector<Nest> ellipses(int centre, const std::vector<int>& circle) const {
    using namespace tuning::ellipses;
    const int among = std::min<int>(chosen_among, std::ssize(circle));
    const int count = std::min(most, among);
    std::vector<Point> offsets(among);
    for (int place = 0; place < among; ++place) offsets[place] = offset(centre, circle[place]);
    const double radius = std::hypot(offsets[count - 1].x, offsets[count - 1].y);
    std::vector<Nest> nests;
    if (!(radius > 0)) return nests;

    // A distance and a place in one word sort much faster than a pair.
    constexpr int place_bits = 32;
    std::vector<std::uint64_t> keys(among);
    for (const auto& [stretch, angles, bend, weight] : kinds) {
      for (int turn = 0; turn < angles; ++turn) {
        const double angle = (bend > 0 ? 2 : 1) * std::numbers::pi * turn / angles;
        const double cosine = std::cos(angle) / radius, sine = std::sin(angle) / radius;
        const double curvature = bend / std::sqrt(stretch);
        for (int place = 0; place < among; ++place) {
          const auto [x, y] = offsets[place];
          const double along = x * cosine + y * sine;
          const double across = y * cosine - x * sine - curvature * along * along / 2;
          const auto distance =
              static_cast<float>(along * along / (stretch * stretch) + across * across);
          keys[place] = std::uint64_t{std::bit_cast<std::uint32_t>(distance)} << place_bits | place;
        }
        std::ranges::nth_element(keys, keys.begin() + count - 1);
        std::sort(keys.begin(), keys.begin() + count);
        Nest& nest = nests.emplace_back(Nest{std::vector<int>(count), {}, weight});
        for (int place = 0; place < count; ++place)
          nest.areas[place] = circle[static_cast<std::uint32_t>(keys[place])];
      }
    }
    return nests;
  }

 private:
  /// Squared chords and their areas, nearest first.
  std::vector<std::pair<double, int>> nearest(int centre, int count) const {
    std::vector<std::pair<double, int>> near;
    double beyond = std::numeric_limits<double>::infinity();
    const auto trim = [&] {
      if (std::ssize(near) <= count) return;
      std::ranges::nth_element(near, near.begin() + count);
      beyond = near[count].first;
      near.resize(count);
    };
    // Areas with close numbers tend to lie close, so starting among those soon rules out the rest.
    const int all = std::ssize(placed_);
    int place =
        std::max<int>(std::ranges::lower_bound(placed_, centre) - placed_.begin() - count, 0);
    const auto [x, y, z] = positions_[centre];
    for (int step = 0; step < all; ++step, place = place + 1 == all ? 0 : place + 1) {
      const Position& to = positions_[placed_[place]];
      const double square =
          (to[0] - x) * (to[0] - x) + (to[1] - y) * (to[1] - y) + (to[2] - z) * (to[2] - z);
      if (square > beyond) continue;
      near.emplace_back(square, placed_[place]);
      if (std::ssize(near) > 2 * count) trim();
    }
    trim();
    std::ranges::sort(near);
    return near;
  }

  /// East and north. On the Earth, that is in the plane that touches it at the centre.
  Point offset(int centre, int area) const {
    const Position &from = positions_[centre], &to = positions_[area];
    const double x = to[0] - from[0], y = to[1] - from[1], z = to[2] - from[2];
    if (!points_.degrees) return {x, y};
    const double longitude = geometry::radians * points_.places[centre].x,
                 latitude = geometry::radians * points_.places[centre].y;
    const double outwards = x * std::cos(longitude) + y * std::sin(longitude);
    return {y * std::cos(longitude) - x * std::sin(longitude),
            z * std::cos(latitude) - outwards * std::sin(latitude)};
  }

  const Points& points_;
  geometry::Ruler ruler_;
  std::vector<Position> positions_;
  std::vector<int> placed_;
};

}  // namespace

Nests make_nests(const Graph& graph, const Points& places, bool every_circle, bool with_ellipses,
                 int threads) {
  const int areas = graph.nodes();
  const Plane plane(places);
  Nests nests{std::vector<Nest>(areas), {}};
  std::vector<std::vector<Nest>> ellipses(areas);
  parallel_for(areas, threads, [&](int centre, int) {
    const int reach = every_circle ? areas : reach_of(centre, areas);
    Nest& circle = nests.circles[centre];
    if (!plane.has(centre)) {
      circle = ball_of_links(graph, centre, reach);
      return;
    }
    circle =
        plane.circle(centre, std::max(reach, with_ellipses ? tuning::ellipses::chosen_among : 0));
    if (with_ellipses) ellipses[centre] = plane.ellipses(centre, circle.areas);
    circle.areas.resize(std::min<int>(reach, std::ssize(circle.areas)));
    circle.areas.shrink_to_fit();
  });
  for (std::vector<Nest>& around : ellipses)
    std::ranges::move(around, std::back_inserter(nests.ellipses));
  return nests;
}

}  // namespace gsom::clusters
