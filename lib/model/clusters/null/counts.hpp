#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "gsom/matrix.hpp"

namespace gsom::clusters {

/// The counts that take part. Each vector has an entry for each cell, at period·areas + area.
struct Counts {
  int areas = 0, periods = 1;
  bool binomial = false;
  Vector least, most;  ///< They differ where the count was suppressed.
  Vector size;         ///< The trials, or a multiple of the exposure; 0 for a cell with no count.
  DenseMatrix covariates;

  int cells() const { return areas * periods; }
  bool hidden(int cell) const { return size[cell] > 0 && most[cell] > least[cell]; }
  /// That of the loss, for a count with this mean.
  double variance(int cell, double mean) const {
    return binomial && mean > 0 ? std::max(mean * (1 - mean / size[cell]), 0.0) : mean;
  }
};

/// Calls visit(k, weight) for each whole number from `least` to `most` that has any chance, with
/// weights in proportion to the chances. ratio(k) is the chance of k + 1 over that of k.
template <class Ratio, class Visit>
void each_likely_count(double least, double most, double mean, const Ratio& ratio,
                       const Visit& visit) {
  constexpr double negligible = 1e-13;
  const double start = std::clamp(std::floor(mean), least, most);
  double count = start, weight = 1;
  visit(count, weight);
  while (count < most && weight > negligible) {
    weight *= ratio(count);
    visit(++count, weight);
  }
  for (count = start, weight = 1; count > least && weight > negligible;) {
    weight /= ratio(--count);
    visit(count, weight);
  }
}

}  // namespace gsom::clusters
