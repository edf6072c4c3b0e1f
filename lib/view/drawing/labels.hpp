#pragma once

#include <string>
#include <vector>

#include "view/drawing/drawing.hpp"

namespace gsom::view {

/// The name of a larger unit, such as a county, and a point inside it.
struct Label {
  std::string text;
  Dot at;
  double size = 0;  ///< The side of a square of the unit's area.
};

/// A label is left out if it is more than this many times as wide as its unit's size.
inline constexpr double widest_label = 1.7;

/// The larger units of a drawing.
struct Units {
  std::vector<int> borders;   ///< Those of Drawing::borders that part two units.
  std::vector<Label> labels;  ///< The largest unit's first.
};

/// `names` is empty, or has each area's unit. A blank area, such as a lake that no table lists,
/// gets no label. A unit is labelled in each inset too, unless it has a zoom to itself.
Units units_of(const Drawing& drawing, const std::vector<std::string>& names);

/// Where to label each separate part of a set of areas, the largest first. The points in one frame
/// make one part.
std::vector<Label> labels_of_parts(const Drawing& drawing, const std::vector<bool>& members);

}  // namespace gsom::view
