#pragma once

#include "base/disjoint_sets.hpp"
#include "gsom/matrix.hpp"

namespace gsom {

/// Sets of unknowns that are to be exactly equal, or exactly zero.
class EqualValues {
 public:
  explicit EqualValues(int unknowns) : sets_(unknowns + 1) {}

  void join(int a, int b) { sets_.join(a + 1, b + 1); }
  void hold_at_zero(int unknown) { sets_.join(0, unknown + 1); }

  /// Gives each set its mean.
  void impose(Vector& x) {
    Vector offset = Vector::Zero(x.size()), count = offset;
    for (int i = 0; i < x.size(); ++i) {
      const int first = sets_.find(i + 1) - 1;
      if (first < 0) continue;
      offset[first] += x[i] - x[first];
      ++count[first];
    }
    for (int i = 0; i < x.size(); ++i) {
      const int first = sets_.find(i + 1) - 1;
      x[i] = first < 0 ? 0 : first == i ? x[i] + offset[i] / count[i] : x[first];
    }
  }

 private:
  DisjointSets sets_;  ///< Item 0 is the value zero, and item i + 1 is unknown i.
};

}  // namespace gsom
