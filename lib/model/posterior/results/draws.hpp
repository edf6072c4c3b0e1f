#pragma once

#include "model/posterior/results/summing.hpp"

namespace gsom::posterior {

/// Joint draws from the blend. A posterior's normal draws tie the cells together, and each cell's
/// own curve gives them the skew and the tails of its law.
class Drawer {
 public:
  Drawer(const Problem& problem, const Blend& blend, const std::vector<CellLaw>& laws)
      : problem_(problem), blend_(blend), laws_(laws) {}

  /// Each cell's normal score in each lane. Successive batches take the posteriors in turn, as
  /// often as their shares say.
  Field scores(int batch, const RandomLanes& random) const;

  /// As Estimate::draws. With a `summing` whose weights add up to 1 in each sum, they are of those
  /// sums in place of the cells.
  std::vector<double> draw(int count, std::uint64_t seed, const Summing* summing = nullptr) const;

 private:
  const Problem& problem_;
  const Blend& blend_;
  const std::vector<CellLaw>& laws_;
};

}  // namespace gsom::posterior
