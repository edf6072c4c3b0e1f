#pragma once

#include <deque>
#include <span>
#include <vector>

#include "graph/outline.hpp"

namespace gsom::geometry {

/// Every ring of a map, and a tree over them. It refers to the shapes, which must outlive it.
class OutlineIndex {
 public:
  /// Throws InputError for coordinates that are not finite.
  OutlineIndex(const Shapes& shapes, int threads);
  OutlineIndex(const OutlineIndex&) = delete;
  OutlineIndex& operator=(const OutlineIndex&) = delete;

  const Metric& metric() const { return metric_; }
  int areas() const { return static_cast<int>(first_of_area_.size()) - 1; }
  std::span<const Outline> of_area(int area) const {
    return {outlines_.data() + first_of_area_[area], outlines_.data() + first_of_area_[area + 1]};
  }

  /// Its count is 0 if there are no rings.
  TreeNode tree() const { return tree_; }
  const Outline& leaf(int index) const { return outlines_[leaves_[index]]; }
  /// The areas that have a ring, with those that are close together on the map close in the list.
  std::vector<int> areas_by_place() const;
  /// The moves east that leave a place where it is: 0, and ±360 for longitudes.
  std::span<const double> turns() const;

  bool covers(int area, Point point) const;

 private:
  void collect(const Shapes& shapes);
  void index_outlines(int threads);
  void build_top_tree();

  Metric metric_;
  std::vector<Outline> outlines_;
  std::vector<int> first_of_area_;
  std::deque<Ring> mended_;  ///< Closed or unwrapped copies.
  std::vector<Box> outline_boxes_;
  std::vector<int> leaves_;
  std::vector<Box> top_boxes_;
  TreeNode tree_{};
};

}  // namespace gsom::geometry
