#pragma once

#include <vector>

#include "view/drawing/drawing.hpp"

namespace gsom::view {

/// The room of one map, with its heading above it and any colour bar below.
struct Slot {
  Point corner;
  double width = 0;
  double units_per_dot = 1;
};

struct Layout {
  std::vector<Slot> slots;
  double bottom = 0;
};

/// The room that a figure has for its maps.
struct Room {
  Point corner;
  double width = 0;
  double gap = 0;     ///< Between columns.
  double extras = 0;  ///< The height that each map needs besides its own.
};

/// Whether maps of this shape go one above the other.
inline bool is_wide(const Drawing& drawing) { return drawing.width > 1.35 * drawing.height; }

/// Maps of one size, in rows.
Layout grid_layout(const Drawing& drawing, int count, const Room& room);

/// Three maps, of which the second is large, and the others are small beside or under it.
Layout large_and_two_small(const Drawing& drawing, const Room& room);

}  // namespace gsom::view
