#pragma once

#include <vector>

#include "model/posterior/results/cell_laws.hpp"

namespace gsom::posterior {

/// One way to add cells up into *units*: the whole map, its groups or, over their strata, the areas
/// themselves. A unit's measure in a period is the weighted mean of its cells' measures.
struct Summing {
  std::vector<int> unit_of;  ///< For each area: from 0, or −1 for none.
  int units = 0;
  int strata = 1;
  std::vector<double> weights{};  ///< For each cell. With 0, it counts in no sum.

  /// Each cell weighs as its size says, so that counts add up.
  static Summing by_size(std::vector<int> unit_of, int units, int strata,
                         const std::vector<CellLaw>& laws) {
    Summing summing{std::move(unit_of), units, strata};
    summing.weights.reserve(laws.size());
    for (const CellLaw& law : laws) summing.weights.push_back(law.size);
    return summing;
  }

  int areas() const { return static_cast<int>(unit_of.size()); }
  /// How many sums there are, over all the periods.
  int sums() const { return static_cast<int>(weights.size()) / areas() / strata * units; }
  /// The sum that a cell belongs to, at period·units + unit, or −1.
  int sum_of(int cell) const {
    const int unit = unit_of[cell % areas()];
    return unit < 0 ? -1 : cell / areas() / strata * units + unit;
  }
};

}  // namespace gsom::posterior
