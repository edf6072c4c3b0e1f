#pragma once

#include <limits>
#include <utility>
#include <vector>

#include "model/clusters/search/nests.hpp"
#include "model/clusters/search/shape_family.hpp"

namespace gsom::clusters {

/// Circles, balls of links or ellipses, each of which grows from a centre an area at a time.
class NestedWindows : public ShapeFamily {
 public:
  struct Rules {
    /// Windows of nearly one size say nearly the same, so weigh() takes one of `fewest` areas, and
    /// then one whenever they have grown by `growth`.
    int fewest;
    double growth;
    /// A window whose log likelihood ratio is below this adds no evidence.
    float faintest = -std::numeric_limits<float>::infinity();
    double outline_price = 0;
    /// If set, an outline must be in one piece on this graph.
    const Graph* joined_by = nullptr;
  };

  NestedWindows(std::vector<Nest> nests, const Rules& rules)
      : nests_(std::move(nests)), rules_(rules) {}

  void weigh(const Maps& maps, Field& evidence) const override;
  Outline outline(const AnchoredMap& map) const override;
  /// Kulldorff's statistic: each map's highest score in any window.
  Lane highest_scores(const Maps& maps) const;

 private:
  std::vector<Nest> nests_;
  Rules rules_;
};

}  // namespace gsom::clusters
