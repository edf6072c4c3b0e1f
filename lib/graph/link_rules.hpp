// What linking by distance has in common on a map and in any number of dimensions.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>

#include "gsom/proximity.hpp"

namespace gsom {

/// Throws InputError unless there is one rule, within its range.
void check_proximity_options(const ProximityOptions& options);

/// Refuses a graph of too many links while they are still being found, from any thread.
class LinkBudget {
 public:
  explicit LinkBudget(std::int64_t points);
  /// Each link is counted from both ends, or from the one that asks for it.
  void count(std::int64_t ends);

 private:
  std::int64_t most_;
  std::atomic<std::int64_t> ends_ = 0;
};

/// Each edge weighs 1/length, and one of no length as much as the shortest of the others. Throws
/// InputError if a length is NaN, which says that an end has no place.
Graph weighted_by_inverse_length(const Graph& graph, std::int64_t points,
                                 const std::function<double(Edge)>& length_of);

}  // namespace gsom
