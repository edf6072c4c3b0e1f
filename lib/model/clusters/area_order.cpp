#include "model/clusters/area_order.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>

#include "graph/ruler.hpp"

namespace gsom::clusters {
namespace {

/// Each area's cell in a fine square grid, with the bits of its column and row interleaved.
std::vector<std::uint64_t> cells_along_curve(int areas, const std::vector<Point>& places) {
  constexpr int bits = 24;
  constexpr double last_cell = (1 << bits) - 1, far = std::numeric_limits<double>::infinity();
  Point low{far, far}, high{-far, -far};
  for (const Point& place : places) {
    if (!geometry::has_place(place)) continue;
    low = {std::min(low.x, place.x), std::min(low.y, place.y)};
    high = {std::max(high.x, place.x), std::max(high.y, place.y)};
  }
  const double side = std::max(high.x - low.x, high.y - low.y);
  std::vector<std::uint64_t> cells(areas);
  if (!(side > 0 && side < far)) return cells;
  for (int area = 0; area < areas; ++area) {
    if (!geometry::has_place(places[area])) continue;
    const auto column = static_cast<std::uint64_t>((places[area].x - low.x) / side * last_cell);
    const auto row = static_cast<std::uint64_t>((places[area].y - low.y) / side * last_cell);
    for (int bit = bits - 1; bit >= 0; --bit)
      cells[area] = 4 * cells[area] + 2 * (row >> bit & 1U) + (column >> bit & 1U);
  }
  return cells;
}

}  // namespace

posterior::IdOrder search_order(int areas, const Points& places,
                                const std::vector<std::string>& ids) {
  const std::vector<std::uint64_t> cells = cells_along_curve(areas, places.places);
  std::vector<int> by_id(areas);
  std::iota(by_id.begin(), by_id.end(), 0);
  by_id = posterior::IdOrder(ids, areas).sorted(by_id);
  std::vector<std::string> keys(areas);
  for (int rank = 0; rank < areas; ++rank)
    keys[by_id[rank]] = fmt::format("{:016x}{:08x}", cells[by_id[rank]], rank);
  return {keys, areas};
}

}  // namespace gsom::clusters
