#include "view/figure/legend.hpp"

#include <algorithm>
#include <cmath>

#include "view/figure/lettering.hpp"
#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

constexpr double swatch_height = 16, key_width = 24, legend_text_size = 14, longest_key = 500;
constexpr Line swatch_line{"#555555", 0.5};

}  // namespace

void draw_colour_bar(Canvas& canvas, Point corner, double room, const ColourScale& scale) {
  const std::size_t classes = scale.colours.size();
  if (classes == 0) return;
  const double swatch = std::min(76.0, room / classes);
  for (std::size_t i = 0; i < classes; ++i)
    canvas.fill(rectangle({corner.x + i * swatch, corner.y}, swatch, swatch_height),
                scale.colours[i], Standing::observed);
  canvas.stroke(rectangle(corner, classes * swatch, swatch_height), swatch_line);
  double size = legend_text_size;
  for (const std::string& label : scale.labels)
    size = std::min(size, (swatch - 4) / guessed_width(label, 1));
  const bool constant = classes == 1 && scale.labels[0] == scale.labels[1];
  for (std::size_t i = 0; i <= (constant ? 0 : classes); ++i) {
    if (scale.labels[i].empty()) continue;
    canvas.text({corner.x + (constant ? 0.5 : i) * swatch, corner.y + swatch_height + 4 + size},
                scale.labels[i], {size, Align::centre});
  }
}

std::vector<Point> place_keys(const std::vector<LegendKey>& keys, double room) {
  std::vector<Point> places;
  Point next;
  for (const LegendKey& key : keys) {
    const double width =
        key_width + 8 + std::min(longest_key, guessed_width(key.label, legend_text_size));
    if (next.x + width > room) next = {0, next.y + key_height};
    places.push_back(next);
    next.x += width + 14;
  }
  return places;
}

void draw_key(Canvas& canvas, Point corner, const LegendKey& key) {
  const Path swatch = rectangle(corner, key_width, swatch_height);
  const std::string fill(key.fill.empty() ? look_of(key.standing).blank : key.fill);
  if (!key.line || !key.fill.empty()) canvas.fill(swatch, fill, key.standing);
  if (key.line && key.pointing != 0)
    draw_triangle(canvas, {corner.x + key_width / 2, corner.y + swatch_height / 2}, widest_triangle,
                  key.pointing, key.line->colour);
  canvas.stroke(swatch, key.line.value_or(swatch_line));
  fitted_text(canvas, {corner.x + key_width + 8, corner.y + 13}, key.label, {legend_text_size},
              longest_key);
}

void draw_triangle(Canvas& canvas, Point centre, double width, int pointing,
                   std::string_view colour) {
  const auto [x, y] = centre;
  const double rise = 0.43 * width * pointing;
  const Path triangle{
      {{x, y - rise}, {x + width / 2, y + rise}, {x - width / 2, y + rise}, {x, y - rise}}};
  canvas.stroke(triangle, {paper, width / 5, halo_opacity});
  canvas.mark(triangle, colour);
}

void draw_scale_bar(Canvas& canvas, Point end, double metres_per_unit,
                    const std::string& which_map) {
  const double longest = 160 * metres_per_unit;
  double metres = std::pow(10, std::floor(std::log10(longest)));
  metres *= longest >= 5 * metres ? 5 : longest >= 2 * metres ? 2 : 1;
  const double left = end.x - metres / metres_per_unit;
  canvas.stroke({{{left, end.y - 6}, {left, end.y}, end, {end.x, end.y - 6}}}, {ink, 1});
  const double size = legend_text_size, y = end.y + 18;
  if (which_map.empty())
    canvas.text({(left + end.x) / 2, y}, distance_text(metres), {size, Align::centre});
  else
    canvas.text({end.x, y}, distance_text(metres) + " on " + which_map, {size, Align::right});
}

}  // namespace gsom::view
