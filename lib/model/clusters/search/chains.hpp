#pragma once

#include <vector>

#include "gsom/graph.hpp"
#include "model/clusters/search/shape_family.hpp"

namespace gsom::clusters {

/// Strings of linked areas, as along a river, a road or a coast. A chain leads ever further from
/// some far corner of the graph, so it never meets itself, and two passes sum over all of them.
class Chains : public ShapeFamily {
 public:
  explicit Chains(const Graph& graph);
  void weigh(const Maps& maps, Field& evidence) const override;

 private:
  struct Direction {
    std::vector<int> order;                 ///< Of the areas, from the corner outwards.
    std::vector<std::vector<int>> onwards;  ///< Each area's neighbours that come later.
  };
  std::vector<Direction> directions_;
};

}  // namespace gsom::clusters
