#include "view/drawing/labels.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <string_view>
#include <utility>

#include "base/disjoint_sets.hpp"
#include "view/drawing/loops.hpp"

namespace gsom::view {
namespace {

bool covers(const Drawing& drawing, int area, Dot dot) {
  bool inside = false;
  for (const std::vector<int>& ring : drawing.areas[area].rings)
    for (const int border : ring) {
      const std::vector<Dot>& dots = drawing.borders[std::max(border, ~border)].dots;
      for (std::size_t i = 1; i < dots.size(); ++i)
        inside ^= ray_crosses(dot, dots[i - 1], dots[i]);
    }
  return inside;
}

/// At the members' centre of mass or, if that is outside them all, in the nearest one.
Label label_for(const Drawing& drawing, std::string_view name, const std::vector<int>& members) {
  double mass = 0, x = 0, y = 0;
  for (const int area : members) {
    const DrawnArea& drawn = drawing.areas[area];
    const double weight = 1 + drawn.size * drawn.size;
    mass += weight;
    x += weight * drawn.anchor.x;
    y += weight * drawn.anchor.y;
  }
  Dot at{static_cast<int>(x / mass), static_cast<int>(y / mass)};
  const auto distance = [&](int area) {
    return std::hypot(drawing.areas[area].anchor.x - at.x, drawing.areas[area].anchor.y - at.y);
  };
  if (std::ranges::none_of(members, [&](int area) { return covers(drawing, area, at); }))
    at = drawing.areas[std::ranges::min(members, {}, distance)].anchor;
  return {std::string(name), at, std::sqrt(mass)};
}

/// The frame that a piece is drawn in, or their number for the main map.
std::size_t frame_of(const Drawing& drawing, const DrawnArea& drawn) {
  const auto holds = [&](const Frame& frame) { return frame.holds(drawn.anchor); };
  return std::ranges::find_if(drawing.frames, holds) - drawing.frames.begin();
}

}  // namespace

Units units_of(const Drawing& drawing, const std::vector<std::string>& names) {
  Units units;
  if (names.empty()) return units;
  const auto name_of_unit = [&](int area) -> const std::string& {
    return names[drawing.areas[area].source];
  };
  for (int number = 0; number < drawing.borders.size(); ++number) {
    const Border& border = drawing.borders[number];
    if (border.other == outside) continue;
    const std::string &one = name_of_unit(border.area), &other = name_of_unit(border.other);
    if (one != other) units.borders.push_back(number);
  }

  // One entry for each frame, and a last for the main map.
  std::vector<std::map<std::string_view, std::vector<int>>> members(drawing.frames.size() + 1);
  for (int area = 0; area < drawing.areas.size(); ++area) {
    const DrawnArea& drawn = drawing.areas[area];
    if (name_of_unit(area).empty() || (drawn.rings.empty() && !drawn.is_point)) continue;
    members[frame_of(drawing, drawn)][name_of_unit(area)].push_back(area);
  }
  for (std::size_t frame = 0; frame < members.size(); ++frame) {
    const bool zoom = frame < drawing.frames.size() && !drawing.frames[frame].letter.empty();
    if (zoom && members[frame].size() == 1) continue;
    for (const auto& [name, areas] : members[frame])
      units.labels.push_back(label_for(drawing, name, areas));
  }
  std::ranges::stable_sort(units.labels, std::greater{}, &Label::size);
  return units;
}

std::vector<Label> labels_of_parts(const Drawing& drawing, const std::vector<bool>& members) {
  const auto is_member = [&](int piece) {
    return piece != outside && members[drawing.areas[piece].source];
  };
  DisjointSets joined(static_cast<int>(drawing.areas.size()));
  for (const Border& border : drawing.borders)
    if (is_member(border.area) && is_member(border.other)) joined.join(border.area, border.other);
  std::map<std::pair<std::size_t, int>, std::vector<int>> parts;
  for (int piece = 0; piece < drawing.areas.size(); ++piece) {
    const DrawnArea& drawn = drawing.areas[piece];
    if (is_member(piece) && (!drawn.rings.empty() || drawn.is_point))
      parts[{frame_of(drawing, drawn), drawn.is_point ? outside : joined.find(piece)}].push_back(
          piece);
  }
  std::vector<Label> labels;
  labels.reserve(parts.size());
  for (const auto& [part, pieces] : parts) labels.push_back(label_for(drawing, "", pieces));
  std::ranges::stable_sort(labels, std::greater{}, &Label::size);
  return labels;
}

}  // namespace gsom::view
