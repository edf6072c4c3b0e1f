#include "graph/outline_index.hpp"

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "graph/batches.hpp"

namespace gsom::geometry {
namespace {

struct Placed {
  Point centre;
  int outline;
};

/// Orders the items so that each half of each range, as TreeNode splits them, is compact.
void order_by_halves(std::span<Placed> items) {
  if (items.size() <= 2) return;
  Box box;
  for (const Placed& item : items) box.add(item.centre);
  const auto axis = box.width() > box.height() ? &Point::x : &Point::y;
  const std::size_t half = items.size() / 2;
  std::nth_element(
      items.begin(), items.begin() + half, items.end(),
      [&](const Placed& a, const Placed& b) { return a.centre.*axis < b.centre.*axis; });
  order_by_halves(items.first(half));
  order_by_halves(items.subspan(half));
}

void check_coordinates(const Outline& outline, bool degrees) {
  double size = 0;
  for (int i = 0; i <= outline.segments; ++i) {
    size += std::abs(outline.points[i].x) + std::abs(outline.points[i].y);
  }
  if (!(size < 1e100)) fail("Area {} has a coordinate that is not finite.", outline.area);
  if (degrees && std::max(-outline.box().y0, outline.box().y1) > 90.001) {
    fail("Area {} has a latitude beyond 90 degrees.", outline.area);
  }
}

}  // namespace

OutlineIndex::OutlineIndex(const Shapes& shapes, int threads) : metric_(shapes) {
  collect(shapes);
  index_outlines(threads);
  if (!outlines_.empty()) build_top_tree();
}

void OutlineIndex::collect(const Shapes& shapes) {
  std::int64_t vertices = 0;
  outlines_.reserve(shapes.areas.size() * 9 / 8);
  first_of_area_.push_back(0);
  for (int area = 0; area < shapes.areas.size(); ++area) {
    for (int part = 0; part < shapes.areas[area].size(); ++part) {
      for (const Ring& given : shapes.areas[area][part]) {
        if (given.empty()) continue;
        vertices += static_cast<std::int64_t>(given.size());
        if (vertices > limits::vertices) {
          fail("The shapes have more than {} vertices. Simplify them.", limits::vertices);
        }
        const Ring* ring = &given;
        if (ring->size() == 1 || !same(ring->front(), ring->back())) {
          ring = &mended_.emplace_back(given);
          mended_.back().push_back(given.front());
        }
        outlines_.push_back({ring->data(), static_cast<int>(ring->size()) - 1, {}, area, part});
      }
    }
    first_of_area_.push_back(static_cast<int>(outlines_.size()));
  }
}

void OutlineIndex::index_outlines(int threads) {
  // Unwrapping may add three segments.
  std::vector<std::size_t> starts{0};
  for (const Outline& outline : outlines_) {
    starts.push_back(starts.back() + Outline::boxes_for(outline.segments + 3));
  }
  outline_boxes_.resize(starts.back());
  const auto wide = collect_in_batches<int>(
      static_cast<int>(outlines_.size()), threads, [&](int i, std::vector<int>& found) {
        outlines_[i].index(&outline_boxes_[starts[i]]);
        check_coordinates(outlines_[i], metric_.degrees());
        if (metric_.degrees() && outlines_[i].box().width() > 180) found.push_back(i);
      });
  for (const int i : wide) {
    Outline& outline = outlines_[i];
    auto ring = unwrapped({outline.points, outline.points + outline.segments + 1});
    if (!ring) continue;
    outline.segments = static_cast<int>(ring->size()) - 1;
    outline.points = mended_.emplace_back(std::move(*ring)).data();
    outline.index(&outline_boxes_[starts[i]]);
  }
}

void OutlineIndex::build_top_tree() {
  const int count = static_cast<int>(outlines_.size());
  std::vector<Placed> placed(count);
  for (int i = 0; i < count; ++i) placed[i] = {outlines_[i].box().centre(), i};
  order_by_halves(placed);
  leaves_.reserve(count);
  for (const Placed& item : placed) leaves_.push_back(item.outline);
  top_boxes_.resize(2 * outlines_.size() - 1);
  tree_ = build_tree(top_boxes_.data(), 0, count, [&](int i) { return leaf(i).box(); });
}

std::vector<int> OutlineIndex::areas_by_place() const {
  std::vector<int> order;
  for (const int outline : leaves_) {
    const int area = outlines_[outline].area;
    if (outline == first_of_area_[area]) order.push_back(area);
  }
  return order;
}

std::span<const double> OutlineIndex::turns() const {
  static constexpr std::array<double, 3> all{0, 360, -360};
  return std::span(all).first(metric_.degrees() ? 3 : 1);
}

bool OutlineIndex::covers(int area, Point point) const {
  std::vector<int> odd_parts;
  for (const double turn : turns()) {
    const Point moved{point.x + turn, point.y};
    const auto count = [&](const Outline& outline) {
      if (outline.area != area || !outline.box().holds(moved) || !outline.encloses(moved)) return;
      if (std::erase(odd_parts, outline.part) == 0) odd_parts.push_back(outline.part);
    };
    if (of_area(area).size() < 32) {
      std::ranges::for_each(of_area(area), count);
      continue;
    }
    search(tree_, Box::around(moved, moved), [&](int i) {
      count(leaf(i));
      return false;
    });
  }
  return !odd_parts.empty();
}

}  // namespace gsom::geometry
