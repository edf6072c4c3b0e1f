#include "view/figure/layout.hpp"

#include <algorithm>
#include <cstdlib>

namespace gsom::view {
namespace {

constexpr double tallest_map = 860, tallest_of_two = 620, tallest_grid = 1100;

double fitted_scale(const Drawing& drawing, double width, double height) {
  return std::min(width / drawing.width, height / drawing.height);
}

int columns_for(int count, bool wide) {
  if (count <= 2) return wide ? 1 : count;
  if (wide) return count <= 10 ? 2 : count <= 18 ? 3 : 4;
  return count == 4 ? 2 : count <= 9 ? 3 : 4;
}

}  // namespace

Layout grid_layout(const Drawing& drawing, int count, const Room& room) {
  const int columns = columns_for(count, is_wide(drawing)), rows = (count + columns - 1) / columns;
  const double width = (room.width - (columns - 1) * room.gap) / columns;
  const double tallest = count == 1   ? tallest_map
                         : count == 2 ? tallest_of_two
                                      : tallest_grid / rows;
  const double scale = fitted_scale(drawing, width, std::min(tallest, tallest_map));
  const double height = drawing.height * scale + room.extras;
  Layout layout{{}, room.corner.y + rows * height};
  for (int map = 0; map < count; ++map) {
    const auto [row, column] = std::div(map, columns);
    layout.slots.push_back(
        {{room.corner.x + column * (width + room.gap), room.corner.y + row * height},
         width,
         scale});
  }
  return layout;
}

Layout large_and_two_small(const Drawing& drawing, const Room& room) {
  const auto [left, top] = room.corner;
  if (is_wide(drawing)) {
    const double scale = fitted_scale(drawing, room.width, tallest_of_two);
    const Room under{{left, top + drawing.height * scale + room.extras},
                     (room.width - room.gap) / 2};
    const double small = fitted_scale(drawing, under.width, tallest_map);
    return {{{under.corner, under.width, small},
             {room.corner, room.width, scale},
             {{left + under.width + room.gap, under.corner.y}, under.width, small}},
            under.corner.y + drawing.height * small + room.extras};
  }
  const double narrow = (room.width - room.gap) / 3, beside = left + 2 * narrow + room.gap;
  const double scale = fitted_scale(drawing, 2 * narrow, tallest_map);
  const double half = (drawing.height * scale + room.extras) / 2;
  const double small = fitted_scale(drawing, narrow, half - room.extras);
  return {{{{beside, top}, narrow, small},
           {room.corner, 2 * narrow, scale},
           {{beside, top + half}, narrow, small}},
          top + 2 * half};
}

}  // namespace gsom::view
