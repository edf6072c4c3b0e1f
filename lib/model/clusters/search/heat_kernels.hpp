#pragma once

#include <utility>
#include <vector>

#include "gsom/graph.hpp"
#include "model/clusters/search/shape_family.hpp"

namespace gsom::clusters {

/// Soft windows, in which the risk fades from a centre as heat does along the links.
class HeatKernels : public ShapeFamily {
 public:
  explicit HeatKernels(const Graph& graph);
  void weigh(const Maps& maps, Field& evidence) const override;

 private:
  /// Areas and their heat, which is at most 1.
  using Kernel = std::vector<std::pair<int, float>>;
  std::vector<Kernel> kernels_;
};

}  // namespace gsom::clusters
