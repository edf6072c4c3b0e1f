#pragma once

#include <algorithm>
#include <array>
#include <limits>

#include "gsom/contiguity.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

// Boost.Geometry's R-tree allocates a node at a time and cannot walk two trees together. This one
// is a flat array, which makes a tree for every ring of a map affordable.
namespace gsom::geometry {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

struct Box {
  double x0 = infinity, y0 = infinity, x1 = -infinity, y1 = -infinity;

  static Box around(Point a, Point b) {
    return {std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)};
  }
  void add(Point p) { add(Box{p.x, p.y, p.x, p.y}); }
  void add(const Box& b) {
    *this = {std::min(x0, b.x0), std::min(y0, b.y0), std::max(x1, b.x1), std::max(y1, b.y1)};
  }
  /// Without branches, since the four comparisons are too even to predict.
  bool meets(const Box& b) const {
#ifdef __SSE2__
    const __m128d low = _mm_max_pd(_mm_set_pd(y0, x0), _mm_set_pd(b.y0, b.x0));
    const __m128d high = _mm_min_pd(_mm_set_pd(y1, x1), _mm_set_pd(b.y1, b.x1));
    return _mm_movemask_pd(_mm_cmple_pd(low, high)) == 3;
#else
    return std::max(std::max(x0, b.x0) - std::min(x1, b.x1),
                    std::max(y0, b.y0) - std::min(y1, b.y1)) <= 0;
#endif
  }
  bool holds(Point p) const { return meets({p.x, p.y, p.x, p.y}); }
  bool holds(const Box& b) const { return x0 <= b.x0 && y0 <= b.y0 && b.x1 <= x1 && b.y1 <= y1; }
  Box grown(Point by) const { return {x0 - by.x, y0 - by.y, x1 + by.x, y1 + by.y}; }
  Box shifted(double east) const { return {x0 + east, y0, x1 + east, y1}; }
  Point centre() const { return {(x0 + x1) / 2, (y0 + y1) / 2}; }
  double width() const { return x1 - x0; }
  double height() const { return y1 - y0; }
  bool operator==(const Box&) const = default;
};

/// A node of a balanced binary tree over the leaves first … first + count − 1. The tree's
/// 2·count − 1 boxes are stored in preorder.
struct TreeNode {
  const Box* box;
  int first;
  int count;

  bool is_leaf() const { return count == 1; }
  TreeNode left() const { return {box + 1, first, count / 2}; }
  TreeNode right() const { return {box + 2 * (count / 2), first + count / 2, count - count / 2}; }
};

template <class LeafBox>
TreeNode build_tree(Box* boxes, int first, int count, const LeafBox& leaf_box) {
  const int half = count / 2;
  if (count == 1) {
    *boxes = leaf_box(first);
  } else {
    *boxes = *build_tree(boxes + 1, first, half, leaf_box).box;
    boxes->add(*build_tree(boxes + 2 * half, first + half, count - half, leaf_box).box);
  }
  return {boxes, first, count};
}

/// Visits the leaves whose boxes meet `window`, until visit(leaf) returns true.
template <class Visit>
bool search(TreeNode node, const Box window, const Visit& visit) {
  // Each node is pushed whether or not it is wanted, and kept by moving the top: no branch.
  std::array<TreeNode, 34> stack;
  stack[0] = node;
  for (int top = node.box->meets(window); top > 0;) {
    node = stack[--top];
    if (node.is_leaf()) {
      if (visit(node.first)) return true;
      continue;
    }
    for (const TreeNode child : {node.right(), node.left()}) {
      stack[top] = child;
      top += child.box->meets(window);
    }
  }
  return false;
}

/// Visits the pairs of leaves that are within `reach` along each axis, until visit(a, b) returns
/// true.
template <class Visit>
bool search_pairs(TreeNode a, TreeNode b, Point reach, const Visit& visit) {
  struct Pair {
    TreeNode a, b;
  };
  std::array<Pair, 66> stack;
  int top = 0;
  const auto push = [&](TreeNode in_a, TreeNode in_b) {
    stack[top] = {in_a, in_b};
    top += in_a.box->grown(reach).meets(*in_b.box);
  };
  for (push(a, b); top > 0;) {
    --top;
    a = stack[top].a;
    b = stack[top].b;
    if (a.is_leaf() && b.is_leaf()) {
      if (visit(a, b)) return true;
    } else if (a.count > b.count) {
      push(a.right(), b);
      push(a.left(), b);
    } else {
      push(a, b.right());
      push(a, b.left());
    }
  }
  return false;
}

}  // namespace gsom::geometry
