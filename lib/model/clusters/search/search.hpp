#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "gsom/clusters.hpp"
#include "model/clusters/search/nested_windows.hpp"

namespace gsom::clusters {

/// The strongest cluster that is left in a map.
struct Finding {
  std::vector<int> areas;
  int run = 0;  ///< Its place among the runs of periods.
  double score = 0;
  double strength = 0;  ///< As Search::strengths() measures it.
};

/// The whole search, which the real map and the simulated ones go through alike.
///
/// An area's evidence is the weighted sum of the likelihood ratios of all candidates that hold it.
/// A map's strength is its highest evidence. A sum gains from the many near misses that surround a
/// real cluster, as the best candidate alone does not. Kulldorff's scan takes that best one.
class Search {
 public:
  Search(const Graph& graph, const Points& places, ClusterShape shape, int threads);

  Lane strengths(const Maps& maps) const;
  /// The best candidate that holds the area with the highest evidence. `excess` is for each of
  /// `scales`.
  std::optional<Finding> strongest(const std::vector<WindowScale>& scales,
                                   const std::vector<std::vector<double>>& excess,
                                   const std::vector<char>& free) const;

 private:
  Field evidence_in(const Maps& maps) const;

  std::vector<std::unique_ptr<const ShapeFamily>> families_;
  const NestedWindows* circles_alone_ = nullptr;
  int threads_;
};

}  // namespace gsom::clusters
