#pragma once

#include <cmath>
#include <vector>

namespace gsom::publishing {

/// A table of counts with its totals, drawn as a network: each count is a flow from one node to
/// another, and at every node as much flows in as out. To add a case to one count and keep all the
/// sums true, a case must be sent round a whole cycle. So a hidden count cannot be worked out
/// exactly when it lies on a cycle of hidden counts that have room for that case.
struct Count {
  int from = 0, to = 0;
  double value = 0;
  /// What a reader loses if it is hidden. Infinite for one that other fields give away.
  double worth = 1;
  double most = HUGE_VAL;  ///< What it is known not to exceed, such as its trials.
  bool hidden = false;
  /// Whether the zeros around it are hidden too, so that a blank here may be a zero.
  bool may_be_zero = false;

  bool is_small(int mask) const { return value > 0 && value < mask; }
};

/// Hides the small counts, and the cheapest others that put each of them on such a cycle. It never
/// hides a zero. Returns the places of the small counts for which there is no cycle.
std::vector<int> hide_with_complements(std::vector<Count>& counts, int nodes, int mask);

}  // namespace gsom::publishing
