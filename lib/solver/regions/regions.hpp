#pragma once

#include <vector>

#include "base/disjoint_sets.hpp"
#include "gsom/matrix.hpp"
#include "solver/cuts/links.hpp"

namespace gsom {

/// Sets of unknowns that move as one. Those that are held at zero belong to none.
class Regions {
 public:
  static constexpr int at_zero = -1;

  /// The regions that remain if the links for which holds(link) is true stay at zero.
  template <class Holds>
  Regions(const Links& links, Holds holds) {
    if (links.differences() == 0) {
      labels_.resize(links.nodes());
      links.for_each([&](int, const Link& link) { labels_[link.from] |= holds(link) ? 1 : 0; });
      for (int& label : labels_) label = label == 0 ? count_++ : at_zero;
      return;
    }
    // Item 0 is the value zero, and item i + 1 is unknown i.
    DisjointSets sets(links.nodes() + 1);
    links.for_each([&](int, const Link& link) {
      if (holds(link)) sets.join(link.from + 1, link.to + 1);
    });
    count_ = sets.label(labels_) - 1;
    labels_.erase(labels_.begin());
    for (int& label : labels_) --label;
  }
  /// Those of a point's face.
  static Regions of(const Links& links, const Vector& x) {
    return {links, [&](const Link& link) { return link.difference(x) == 0; }};
  }

  int count() const { return count_; }
  /// Each unknown's region, or at_zero.
  const std::vector<int>& labels() const { return labels_; }

  Vector sums(const Vector& of_unknowns) const;
  /// For a vector that has one value in each region.
  Vector values(const Vector& of_unknowns) const;
  Vector spread(const Vector& of_regions) const;
  /// The penalty as a function of the regions' values.
  Links links_between(const Links& links) const;

 private:
  std::vector<int> labels_;
  int count_ = 0;
};

}  // namespace gsom
