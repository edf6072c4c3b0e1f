#include "graph/rings.hpp"

#include <cstdint>

#include "graph/batches.hpp"
#include "graph/outline.hpp"

namespace gsom::geometry {
namespace {

/// Calls clash(i, j) for the segments i < j under `node` whose boxes meet, until it returns true.
template <class Clash>
bool clashes_under(const Outline& ring, TreeNode node, const Clash& clash) {
  if (!node.is_leaf()) {
    return clashes_under(ring, node.left(), clash) || clashes_under(ring, node.right(), clash) ||
           search_segment_pairs(ring, node.left(), ring, node.right(), {}, clash);
  }
  const int start = ring.run_start(node.first);
  Box earlier;
  for (int j = start + 2; j < ring.run_end(node.first); ++j) {
    earlier.add(ring.segment(j - 2).box());
    if (!earlier.meets(ring.segment(j).box())) continue;
    for (int i = start; i < j - 1; ++i) {
      if (clash(i, j)) return true;
    }
  }
  return false;
}

Ring continuous(const Ring& ring, bool degrees) {
  std::optional<Ring> mended = degrees ? unwrapped(ring) : std::nullopt;
  if (mended) return std::move(*mended);
  return ring;
}

bool is_simple_loop(Ring ring) {
  ring.erase(std::unique(ring.begin(), ring.end(), same), ring.end());
  if (!same(ring.front(), ring.back())) ring.push_back(ring.front());
  if (ring.size() <= 4) return signed_area(ring) != 0;
  const OwnedOutline outline(std::move(ring));
  const Outline& loop = outline.view();
  // The boxes of a ring of long spikes all meet. A warning is not worth quadratic time.
  std::int64_t tests_left = std::int64_t{200} * loop.segments;
  const bool stopped = clashes_under(loop, loop.tree, [&](int i, int j) {
    if (j == i + 1 || (i == 0 && j == loop.segments - 1)) return false;
    return --tests_left < 0 || intersect(loop.segment(i), loop.segment(j));
  });
  return !stopped || tests_left < 0;
}

}  // namespace

double signed_area(const Ring& ring) {
  double twice = 0;
  for (std::size_t i = 2; i < ring.size(); ++i)
    twice += Segment{ring[0], ring[i - 1]}.side(ring[i]);
  return twice / 2;
}

std::optional<Point> interior_point(const Shape& shape, bool degrees) {
  Polygon largest;
  double largest_area = -1;
  for (const Polygon& part : shape) {
    if (part.empty() || part[0].empty()) continue;
    const double area = std::abs(signed_area(continuous(part[0], degrees)));
    if (area <= largest_area) continue;
    largest_area = area;
    largest.clear();
    for (const Ring& ring : part) largest.push_back(continuous(ring, degrees));
  }
  if (largest.empty()) return std::nullopt;

  // The middle of the widest stretch that is inside, halfway up.
  Box box;
  for (const Point point : largest[0]) box.add(point);
  const double y = box.centre().y;
  std::vector<double> crossings;
  for (const Ring& ring : largest) {
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const Segment s{ring[i], ring[(i + 1) % ring.size()]};
      if ((s.from.y > y) == (s.to.y > y)) continue;
      crossings.push_back(s.at((y - s.from.y) / (s.to.y - s.from.y)).x);
    }
  }
  std::sort(crossings.begin(), crossings.end());
  Point best = largest[0][0];
  double widest = 0;
  for (std::size_t i = 1; i < crossings.size(); i += 2) {
    if (crossings[i] - crossings[i - 1] <= widest) continue;
    widest = crossings[i] - crossings[i - 1];
    best = {crossings[i - 1] + widest / 2, y};
  }
  return best;
}

std::vector<int> areas_with_invalid_rings(const Shapes& shapes, int threads) {
  const auto is_invalid = [&](const Polygon& part) {
    return std::any_of(part.begin(), part.end(), [&](const Ring& ring) {
      return !ring.empty() && !is_simple_loop(continuous(ring, shapes.degrees));
    });
  };
  return collect_in_batches<int>(static_cast<int>(shapes.areas.size()), threads,
                                 [&](int area, std::vector<int>& found) {
                                   if (std::ranges::any_of(shapes.areas[area], is_invalid))
                                     found.push_back(area);
                                 });
}

}  // namespace gsom::geometry
