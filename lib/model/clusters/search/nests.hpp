#pragma once

#include <vector>

#include "gsom/proximity.hpp"

namespace gsom::clusters {

/// Areas in order of their distance from a centre. The first so many make a window.
struct Nest {
  std::vector<int> areas;
  /// Empty, or for each of them whether the next is as far away, so that no window ends between.
  std::vector<bool> tied{};
  float weight = 1;

  bool ends_at(int place) const { return tied.empty() || !tied[place]; }
};

struct Nests {
  std::vector<Nest> circles, ellipses;
};

/// The windows around each area. One with no place gets balls of links for its circles, and no
/// ellipses. Unless `every_circle`, large circles are kept for few centres.
Nests make_nests(const Graph& graph, const Points& places, bool every_circle, bool with_ellipses,
                 int threads);

}  // namespace gsom::clusters
