#pragma once

#include <utility>

#include "gsom/graph.hpp"
#include "model/clusters/search/shape_family.hpp"

namespace gsom::clusters {

/// The connected pieces of the level sets of the order-1 trend filter. Each such set is the
/// likeliest cluster of any shape at some risk, with a price on its boundary.
class LevelSets : public ShapeFamily {
 public:
  explicit LevelSets(Graph graph) : graph_(std::move(graph)) {}
  void weigh(const Maps& maps, Field& evidence) const override;
  Outline outline(const AnchoredMap& map) const override;

 private:
  Graph graph_;
};

}  // namespace gsom::clusters
