#pragma once

#include <array>
#include <optional>
#include <vector>

#include "graph/segments.hpp"

namespace gsom::geometry {

/// A view of a closed ring, with a tree over runs of its segments.
struct Outline {
  static constexpr int run = 8;

  const Point* points = nullptr;
  int segments = 0;
  TreeNode tree{};
  int area = 0;
  int part = 0;

  const Box& box() const { return *tree.box; }
  Segment segment(int index) const { return {points[index], points[index + 1]}; }
  int run_start(int leaf) const { return leaf * run; }
  int run_end(int leaf) const { return std::min(segments, (leaf + 1) * run); }

  static int boxes_for(int segments) { return 2 * ((segments + run - 1) / run) - 1; }
  /// Sets `tree`, in room for boxes_for(segments).
  void index(Box* boxes);
  /// By the even-odd rule.
  bool encloses(Point point) const;
};

/// An outline that owns its storage.
class OwnedOutline {
 public:
  explicit OwnedOutline(Ring closed);
  /// A copy, moved east.
  OwnedOutline(const Outline& original, double east);
  OwnedOutline(const OwnedOutline&) = delete;
  OwnedOutline& operator=(const OwnedOutline&) = delete;

  const Outline& view() const { return view_; }

 private:
  Ring points_;
  std::vector<Box> boxes_;
  Outline view_;
};

/// A copy of a ring of longitudes that jumps across the antimeridian, made continuous, and closed
/// over the pole if it circles one. Nothing for any other ring.
std::optional<Ring> unwrapped(const Ring& ring);

/// Calls visit(i) for each segment of `outline` whose box meets `window`, until it returns true.
template <class Visit>
bool search_segments(const Outline& outline, const Box& window, const Visit& visit) {
  return search(outline.tree, window, [&](int leaf) {
    for (int i = outline.run_start(leaf); i < outline.run_end(leaf); ++i) {
      if (outline.segment(i).box().meets(window) && visit(i)) return true;
    }
    return false;
  });
}

/// Calls visit(i, j) for each pair of segments under the two nodes whose boxes are within `reach`,
/// until it returns true.
template <class Visit>
bool search_segment_pairs(const Outline& a, TreeNode under_a, const Outline& b, TreeNode under_b,
                          Point reach, const Visit& visit) {
  return search_pairs(under_a, under_b, reach, [&](TreeNode leaf_a, TreeNode leaf_b) {
    std::array<int, Outline::run> close;
    int count = 0;
    const Box window = leaf_a.box->grown(reach);
    for (int j = b.run_start(leaf_b.first); j < b.run_end(leaf_b.first); ++j) {
      close[count] = j;
      count += b.segment(j).box().meets(window);
    }
    for (int k = 0; k < count; ++k) {
      const Box around = b.segment(close[k]).box().grown(reach);
      for (int i = a.run_start(leaf_a.first); i < a.run_end(leaf_a.first); ++i) {
        if (a.segment(i).box().meets(around) && visit(i, close[k])) return true;
      }
    }
    return false;
  });
}

}  // namespace gsom::geometry
