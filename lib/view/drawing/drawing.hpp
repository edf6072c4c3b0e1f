#pragma once

#include <compare>
#include <string>
#include <vector>

#include "gsom/contiguity.hpp"

namespace gsom::view {

/// A point on the drawing's grid, whose y runs down.
struct Dot {
  int x = 0;
  int y = 0;
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads a defaulted comparison.
  auto operator<=>(const Dot&) const = default;
};

inline constexpr int outside = -1;

/// A stretch of boundary with the same areas on its two sides.
struct Border {
  std::vector<Dot> dots;
  int area = 0;
  int other = outside;
};

struct DrawnArea {
  /// Each ring is a list of borders, with ~i for border i run backwards. Holes wind against shells.
  std::vector<std::vector<int>> rings;
  Dot anchor;       ///< A point inside.
  double size = 0;  ///< The side of a square of the same area.
};

struct Frame {
  Dot corner;
  int width = 0;
  int height = 0;
  std::string caption;
  double scale = 1;
};

/// A map that is ready to draw: projected, with insets, and simplified. Each border is simplified
/// once for both its areas, so that no slivers open between them.
struct Drawing {
  std::vector<Border> borders;
  std::vector<DrawnArea> areas;
  std::vector<Frame> frames;
  int width = 1;
  int height = 1;
  double metres_per_dot = 0;
};

/// How far simplifying may move a border: the lesser of these shares.
struct Detail {
  double of_map = 0;   ///< Of the map's longer side.
  double of_area = 0;  ///< Of the size of the smaller area beside it.
};

Drawing make_drawing(const Shapes& shapes, Detail detail);

}  // namespace gsom::view
