#include "view/figure/panel.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numbers>
#include <numeric>

#include "view/figure/legend.hpp"
#include "view/figure/lettering.hpp"

namespace gsom::view {
namespace {

constexpr double label_size = 11;

/// Draws a panel. A "piece" is one of Drawing::areas: an area, or a zoom's copy of one.
class PanelPainter {
 public:
  PanelPainter(Canvas& canvas, const Panel& panel)
      : canvas_(canvas), panel_(panel), drawing_(panel.drawing) {
    double total = 0;
    for (int piece = 0; piece < drawing_.areas.size(); ++piece) {
      total += size_of(piece) * size_of(piece);
      shown_.push_back(area_shown_by(piece));
    }
    typical_size_ = std::sqrt(total / static_cast<double>(shown_.size()));
  }

  void fill_areas(const ColourScale& scale) {
    // Small areas go last, so that none is hidden by one that overlaps or holds it.
    std::vector<int> order(shown_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](int piece) { return size_of(piece); });
    for (const int piece : order) {
      const bool is_point = drawing_.areas[piece].is_point;
      Path path = is_point ? Path{disc(piece)} : Path{};
      for (const std::vector<int>& ring : drawing_.areas[piece].rings) {
        path.emplace_back();
        for (const int border : ring) append_border(path.back(), border);
      }
      if (path.empty()) continue;
      const double value = panel_.values[shown_[piece]];
      const Standing standing = panel_.looks[shown_[piece]];
      const std::string blank(look_of(standing).blank);
      canvas_.fill(path, std::isfinite(value) ? scale.colour_of(value) : blank, standing);
      if (is_point) canvas_.stroke(path, {"#555555", std::min(0.5, size_of(piece) / 40)});
    }
  }

  /// Lines thin out, then vanish, around areas so small that the lines would hide their colour.
  void stroke_borders() {
    Path coast, faint, plain, region, unit;
    for (int number = 0; number < drawing_.borders.size(); ++number) {
      const auto& [dots, piece, other] = drawing_.borders[number];
      if (piece == other) continue;
      const double size = std::min(size_of(piece), size_of(other == outside ? piece : other));
      Path* kind = nullptr;
      if (other == outside)
        kind = &coast;
      else if (!panel_.regions.empty() &&
               panel_.regions[shown_[piece]] != panel_.regions[shown_[other]])
        kind = size > 1.5 ? &region : nullptr;
      else if (size > 3)
        kind = size > 10 ? &plain : &faint;
      if (kind) append_border(kind->emplace_back(), number);
    }
    for (const int border : panel_.units.borders) append_border(unit.emplace_back(), border);
    canvas_.stroke(faint, {ink, 0.25, 0.2});
    canvas_.stroke(plain, typical_size_ > 30 ? Line{ink, 0.5, 0.45} : Line{ink, 0.35, 0.3});
    canvas_.stroke(coast, {"#555555", 0.4});
    canvas_.stroke(region, thinned(region_line));
    canvas_.stroke(unit, unit_line);
  }

  /// Draws one line around each group of the outline's areas, on a white one.
  void stroke_around(const Outline& outline) {
    const auto marked = [&](int piece) {
      return piece != outside && outline.members[shown_[piece]];
    };
    Path path;
    for (int number = 0; number < drawing_.borders.size(); ++number)
      if (const Border& border = drawing_.borders[number];
          marked(border.area) != marked(border.other))
        append_border(path.emplace_back(), number);
    for (int piece = 0; piece < shown_.size(); ++piece)
      if (drawing_.areas[piece].is_point && marked(piece)) path.push_back(disc(piece));
    const Line thin = thinned(outline.line);
    canvas_.stroke(path, {paper, 1.9 * thin.width, 0.7});
    canvas_.stroke(path, thin);
  }

  /// A line does not show which of its sides is flagged, and these do.
  void draw_triangles(const Outline& outline) {
    for (int piece = 0; piece < shown_.size() && outline.pointing != 0; ++piece) {
      const DrawnArea& area = drawing_.areas[piece];
      const double width = std::min(triangle_share * size_of(piece), widest_triangle);
      if (!outline.members[shown_[piece]] || area.is_point || width < least_triangle) continue;
      const Point at = on_page(area.anchor);
      draw_triangle(canvas_, at, width, outline.pointing, outline.line.colour);
      lettered_.push_back(Box{at.x, at.y, at.x, at.y}.grown(width / 4));
    }
  }

  void draw_numbers(const Outline& outline) {
    if (outline.number.empty()) return;
    std::vector<Label> parts = labels_of_parts(drawing_, outline.members);
    if (parts.size() > most_numbered_parts) parts.resize(most_numbered_parts);
    for (const Label& part : parts) draw_number(outline, part);
  }

  /// On a cluster's part or, where it would hide that or other text, beside it with a line to it.
  void draw_number(const Outline& outline, const Label& label) {
    constexpr double radius = 10, text_size = 13;
    const Point home = on_page(label.at);
    const double size = label.size * panel_.units_per_dot;
    const auto box_at = [](Point at) { return Box{at.x, at.y, at.x, at.y}.grown(radius); };
    const Point end = on_page({drawing_.width, drawing_.height});
    const Box map = Box{panel_.corner.x, panel_.corner.y, end.x, end.y}.grown(radius);
    const auto is_free = [&](Point at) {
      const auto meets = [&](const Box& other) { return other.meets(box_at(at)); };
      return map.holds(box_at(at)) && std::ranges::none_of(lettered_, meets);
    };
    constexpr int directions = 8, rounds = 3;
    Point at = home;
    bool placed = size > 4 * radius && is_free(at);
    for (int step = 0; !placed && step < directions * rounds; ++step) {
      const auto [round, direction] = std::div(step, directions);
      const double reach = size / 2 + 2 * radius * (round + 1);
      const double angle = 2 * std::numbers::pi * (direction - 1) / directions;
      at = {home.x + reach * std::cos(angle), home.y + reach * std::sin(angle)};
      placed = is_free(at);
    }
    lettered_.push_back(box_at(at));
    const bool solid = outline.line.dash == 0;
    canvas_.stroke({{home, at}}, {outline.line.colour, 0.8});
    canvas_.mark({circle(at, radius)}, solid ? outline.line.colour : paper);
    canvas_.stroke({circle(at, radius)}, {solid ? paper : outline.line.colour, 1});
    canvas_.text({at.x, at.y + text_size / 3}, outline.number,
                 {text_size, Align::centre, solid, false, solid ? paper : ink});
  }

  void draw_frames() {
    for (const Frame& frame : drawing_.frames) {
      const Box box = stroke_rectangle(frame, {"#999999", 0.6});
      const double size = frame.letter.empty() ? label_size : label_size + 1;
      fitted_text(canvas_, {box.centre().x, box.top - 4}, frame.caption,
                  {size, Align::centre, false, true}, box.width() - 2);
      lettered_.push_back({box.left, box.top - 4 - size, box.right, box.top});
      if (frame.letter.empty()) continue;
      const Box window = stroke_rectangle(frame.window, {ink, 0.9});
      const Point at{window.right + size / 2, window.bottom};
      canvas_.text({at.x, at.y + size / 3}, frame.letter, {size + 1, Align::centre, true, true});
      lettered_.push_back(Box{at.x, at.y, at.x, at.y}.grown(size / 2));
    }
  }

  /// As many of the units' names as have room, the largest unit's first.
  void draw_labels() {
    constexpr double gap = 2, overhang = 10;  // From other text, and past the side of the map.
    for (const Label& label : panel_.units.labels) {
      const double size = label.size * panel_.units_per_dot;
      const double width = guessed_width(label.text, label_size);
      if (size < 1.5 * label_size || width > widest_label * size) continue;
      Point at = on_page(label.at);
      const double right = panel_.corner.x + drawing_.width * panel_.units_per_dot;
      at.x = std::max(std::min(at.x, right + overhang - width / 2),
                      panel_.corner.x - overhang + width / 2);
      // A nudge up or down often clears a neighbour's label, and stays within the unit.
      for (const double nudge : {0.0, -0.2 * size, 0.2 * size}) {
        const double y = at.y + std::clamp(nudge, -label_size, label_size);
        const Box box{at.x - width / 2, y - label_size / 2, at.x + width / 2, y + label_size / 2};
        const auto touches = [&](const Box& other) { return other.grown(gap).meets(box); };
        if (std::ranges::any_of(lettered_, touches)) continue;
        lettered_.push_back(box);
        canvas_.text({at.x, y + label_size / 3}, label.text,
                     {label_size, Align::centre, false, true});
        break;
      }
    }
  }

 private:
  double size_of(int piece) const { return drawing_.areas[piece].size * panel_.units_per_dot; }

  /// An area with no data does not hide one that holds it.
  int area_shown_by(int piece) const {
    for (int depth = 0, under = piece; depth < deepest_nesting && under != outside; ++depth) {
      const DrawnArea& drawn = drawing_.areas[under];
      if (has_data(panel_.standings[drawn.source])) return drawn.source;
      under = drawn.within;
    }
    return drawing_.areas[piece].source;
  }

  Line thinned(Line line) const {
    constexpr double size_for_full_width = 22, thinnest = 0.45;
    line.width *= std::clamp(typical_size_ / size_for_full_width, thinnest, 1.0);
    return line;
  }

  Point on_page(Dot dot) const {
    return {panel_.corner.x + dot.x * panel_.units_per_dot,
            panel_.corner.y + dot.y * panel_.units_per_dot};
  }

  void append_border(std::vector<Point>& line, int border) const {
    const std::vector<Dot>& dots = drawing_.borders[std::max(border, ~border)].dots;
    for (std::size_t i = line.empty() ? 0 : 1; i < dots.size(); ++i)
      line.push_back(on_page(dots[border < 0 ? dots.size() - 1 - i : i]));
  }

  std::vector<Point> disc(int piece) const {
    return circle(on_page(drawing_.areas[piece].anchor),
                  std::clamp(0.16 * size_of(piece), 1.0, 8.0));
  }

  static std::vector<Point> circle(Point centre, double radius) {
    constexpr int corners = 20;
    std::vector<Point> ring;
    for (int corner = 0; corner <= corners; ++corner) {
      const double angle = 2 * std::numbers::pi * corner / corners;
      ring.push_back({centre.x + radius * std::cos(angle), centre.y + radius * std::sin(angle)});
    }
    return ring;
  }

  /// Returns its box on the page, where y runs down, so that `top` is the lower side.
  Box stroke_rectangle(const Rectangle& shape, const Line& line) {
    const Point from = on_page(shape.corner);
    const Point to = on_page({shape.corner.x + shape.width, shape.corner.y + shape.height});
    canvas_.stroke(rectangle(from, to.x - from.x, to.y - from.y), line);
    return {from.x, from.y, to.x, to.y};
  }

  Canvas& canvas_;
  const Panel& panel_;
  const Drawing& drawing_;
  std::vector<int> shown_;  ///< The area whose value each piece shows.
  double typical_size_ = 0;
  std::vector<Box> lettered_;
};

}  // namespace

void draw_panel(Canvas& canvas, const Panel& panel, const ColourScale& scale) {
  PanelPainter painter(canvas, panel);
  painter.fill_areas(scale);
  painter.stroke_borders();
  // The first outline matters most, so its line is on top and its number has the best place.
  for (auto outline = panel.outlines.rbegin(); outline != panel.outlines.rend(); ++outline)
    painter.stroke_around(*outline);
  for (const Outline& outline : panel.outlines) painter.draw_triangles(outline);
  painter.draw_frames();
  for (const Outline& outline : panel.outlines) painter.draw_numbers(outline);
  if (panel.labelled) painter.draw_labels();
}

}  // namespace gsom::view
