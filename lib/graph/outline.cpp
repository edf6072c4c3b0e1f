#include "graph/outline.hpp"

#include <utility>

namespace gsom::geometry {
namespace {

/// A step of more degrees than this is taken to go the short way round.
constexpr double longest_step = 300;

Ring moved_east(const Outline& outline, double east) {
  Ring ring(outline.points, outline.points + outline.segments + 1);
  for (Point& point : ring) point.x += east;
  return ring;
}

}  // namespace

void Outline::index(Box* boxes) {
  tree = build_tree(boxes, 0, (segments + run - 1) / run, [&](int leaf) {
    Box box;
    for (int i = run_start(leaf), end = run_end(leaf); i <= end; ++i) box.add(points[i]);
    return box;
  });
}

bool Outline::encloses(Point point) const {
  bool inside = false;
  search_segments(*this, {point.x, point.y, box().x1, point.y}, [&](int i) {
    const Segment s = segment(i);
    const bool rises = s.to.y > point.y;
    if (rises != (s.from.y > point.y) && rises == (s.side(point) > 0)) inside = !inside;
    return false;
  });
  return inside;
}

OwnedOutline::OwnedOutline(Ring closed) : points_(std::move(closed)) {
  view_.points = points_.data();
  view_.segments = static_cast<int>(points_.size()) - 1;
  boxes_.resize(Outline::boxes_for(view_.segments));
  view_.index(boxes_.data());
}

OwnedOutline::OwnedOutline(const Outline& original, double east)
    : OwnedOutline(moved_east(original, east)) {
  view_.area = original.area;
  view_.part = original.part;
}

std::optional<Ring> unwrapped(const Ring& ring) {
  const auto jumps = [](Point a, Point b) { return std::abs(b.x - a.x) > longest_step; };
  if (std::adjacent_find(ring.begin(), ring.end(), jumps) == ring.end()) return std::nullopt;

  Ring result = ring;
  if (!same(ring.front(), ring.back())) result.push_back(ring.front());
  double offset = 0;
  bool only_whole_turns = true;
  Point previous = ring.front();
  Box box;
  for (Point& point : result) {
    if (jumps(previous, point)) {
      offset += point.x < previous.x ? 360 : -360;
      only_whole_turns &= std::abs(std::abs(point.x - previous.x) - 360) < 1e-6;
    }
    previous = point;
    point.x += offset;
    box.add(point);
  }
  // Antarctica, or a band round the globe, as drawn on a flat map.
  if (only_whole_turns && (offset != 0 || box.width() < 1e-6)) return std::nullopt;
  if (offset != 0) {
    const double pole = box.centre().y < 0 ? -90 : 90;
    result.insert(result.end(), {{result.back().x, pole}, {ring[0].x, pole}, ring[0]});
  }
  return result;
}

}  // namespace gsom::geometry
