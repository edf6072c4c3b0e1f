#pragma once

#include <vector>

#include "view/drawing/box.hpp"

namespace gsom::view {

struct Cluster {
  std::vector<int> members;
  Box box;
};

/// The areas that have a shape, as a main body followed by the far-off groups that deserve an
/// inset. There is one cluster unless insets let the main body be drawn much larger.
std::vector<Cluster> find_clusters(const std::vector<Shape>& areas, bool degrees);

}  // namespace gsom::view
