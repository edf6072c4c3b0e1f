#pragma once

#include <utility>
#include <vector>

#include "model/clusters/search/nests.hpp"
#include "model/clusters/search/shape_family.hpp"

namespace gsom::clusters {

/// Circles, balls of links or ellipses, each of which grows from a centre an area at a time.
class NestedWindows : public ShapeFamily {
 public:
  /// Windows of nearly one size say nearly the same, so weigh() takes one of `fewest` areas, and
  /// then one whenever they have grown by `growth`.
  NestedWindows(std::vector<Nest> nests, int fewest, double growth)
      : nests_(std::move(nests)), fewest_(fewest), growth_(growth) {}

  void weigh(const Maps& maps, Field& evidence) const override;
  Outline outline(const AnchoredMap& map) const override;
  /// Kulldorff's statistic: each map's highest score in any window.
  Lane highest_scores(const Maps& maps) const;

 private:
  std::vector<Nest> nests_;
  int fewest_;
  double growth_;
};

}  // namespace gsom::clusters
