#pragma once

#include <vector>

#include "gsom/graph.hpp"
#include "model/clusters/null/means.hpp"

namespace gsom::clusters {

/// Rises and falls that the areas of a patch make together, as variances of their relative rate.
struct Swing {
  std::vector<int> patch_of;  ///< For each area.
  int patches = 0;
  double passing = 0;  ///< New in each period.
  double lasting = 0;  ///< The same through the recent periods, against the past.
};

/// How much more counts vary than their loss says. Where that says v, a count has v·dispersion(v).
struct Spread {
  /// Cases that come in batches add to the dispersion alike everywhere, and a rate that wavers adds
  /// more where there are more cases.
  double batches = 0, wavering = 0;
  bool heavy_tails = false;
  std::vector<Swing> swings{};  ///< For single areas, and then for ever larger patches.
  double freedom = 0;           ///< The degrees of freedom that it was learnt from; 0 if given.

  double dispersion(double variance) const { return 1 + batches + wavering * variance; }
  /// The variance beyond the loss's that the swings do not bring.
  double own_variance(double variance) const;
  /// The relative variance that swings give the total of so many neighbours in so many periods.
  double swing(int areas, int periods) const;
};

/// Learns it from the past, for clusters that last up to `recent` periods.
Spread learn_spread(const Graph& graph, const Counts& past, const Means& means, int recent);

}  // namespace gsom::clusters
