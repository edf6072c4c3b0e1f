#pragma once

#include <optional>
#include <string>
#include <vector>

#include "view/figure/canvas.hpp"
#include "view/theme/scale.hpp"

namespace gsom::view {

/// A swatch or a line, with what it means.
struct LegendKey {
  std::string label;
  Standing standing = Standing::observed;
  std::optional<Line> line{};
  std::string_view fill{};  ///< In place of the standing's, or within the line.
  int pointing = 0;         ///< As an Outline's.
};

inline constexpr double key_height = 26;

/// The classes, in at most `room` across, with their edges below.
void draw_colour_bar(Canvas& canvas, Point corner, double room, const ColourScale& scale);

/// Where each key goes, in rows of at most `room` across, from the first key's corner.
std::vector<Point> place_keys(const std::vector<LegendKey>& keys, double room);
void draw_key(Canvas& canvas, Point corner, const LegendKey& key);

/// A signal's mark, `width` across, which points up for 1 and down for −1.
void draw_triangle(Canvas& canvas, Point centre, double width, int pointing,
                   std::string_view colour);

/// A bar of a round length, which ends at `end`. `which_map` names the map that it is true of, if
/// the maps differ in size.
void draw_scale_bar(Canvas& canvas, Point end, double metres_per_unit,
                    const std::string& which_map);

}  // namespace gsom::view
