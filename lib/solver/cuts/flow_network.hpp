#pragma once

#include <memory_resource>
#include <span>
#include <vector>

#include "gsom/matrix.hpp"
#include "solver/cuts/links.hpp"

namespace gsom {

/// The links between nodes as a network, with an arc each way for each. Regions that no open
/// arc joins are independent, and may be worked on by different threads.
///
/// The maximum flow is written by hand because each one must start from the last, within a region.
class FlowNetwork {
 public:
  /// It starts from `flow`. With a `guess`, full arcs that run down it start closed.
  FlowNetwork(const Links& links, const Vector& flow, const Vector* guess,
              std::pmr::memory_resource* memory);

  /// What each node has yet to send, or if negative to take. Callers add each node's supply.
  std::pmr::vector<double> excess;
  /// What each node sends along its closed arcs.
  std::pmr::vector<double> closed_outflow;

  /// Routes as much excess as can reach a deficit in the region, and returns how many of its nodes
  /// are then stranded: on the side of a minimum cut that holds all the excess left. `scratch` has
  /// room for twice the region, and two more.
  int route(std::span<const int> region, int* scratch);
  /// The same, but only deficits move, so that no node's surplus grows.
  int fill_deficits(std::span<const int> region, int* scratch);
  bool stranded(int node) const { return height_[node] == settled(1); }

  /// Closes the nodes' arcs to another `side`, which must all be full one way or the other.
  void separate(std::span<const int> nodes, std::span<const int> side);
  /// Opens all of the node's arcs. A separate() must follow.
  void reopen(int node);

  /// Adds to `found` the unseen nodes that open arcs link to its first `count`, and returns the new
  /// count. Those must be marked as seen already, and `found` must have room for one more.
  int spread(int* found, int count, int* seen) const;
  /// Calls visit(neighbour) for each arc whose flow runs up `x`, or that has a NaN at either end.
  template <class Visit>
  void for_uphill_arcs(int node, const Vector& x, Visit visit) const {
    const double own = x[node];
    const int earlier = first_[node] - slot_of(first_[node]);
    for (int four = first_[node], end = first_[node + 1]; four < end; four += 4) {
      for (int i = 0; i < 4; ++i) {
        const int other = neighbour(node, four + i - earlier);
        if (!(flows_[four + i] * (own - x[other]) >= 0)) visit(other);
      }
    }
  }

  /// Sets the flow of each link that is not grounded.
  void read_flow(const Links& links, Vector& flow) const;

 private:
  static constexpr int unreachable = 1 << 30;
  /// The height of a node whose side of the cut is known. No search or push enters it.
  static constexpr int settled(int way) { return unreachable - 2 - way; }
  static constexpr unsigned full_out = 1, full_in = 2;
  static constexpr unsigned closed(int node) { return node * 4U + full_out + full_in; }
  static constexpr unsigned head_of(int node, double flow, double capacity) {
    return node * 4U + static_cast<unsigned>(flow >= capacity) * full_out +
           static_cast<unsigned>(flow <= -capacity) * full_in;
  }
  /// A search copies this many arcs at a time, which is all of them for most nodes.
  static constexpr int copied_arcs = 12;

  /// What an arc has in common with those in the same place in other periods.
  struct Slot {
    int to_twin = 0;  ///< How far on the arc back is.
    int kind = 0;     ///< Its place in capacities_.
  };

  int slot_of(int at) const { return at < arcs_in_a_period_ ? at : at % arcs_in_a_period_; }
  /// An arc's target when it is open; the node itself for padding, and past either end of time.
  int neighbour(int node, int slot) const {
    const int other = node + to_neighbour_[slot];
    return static_cast<std::size_t>(other) < height_.size() ? other : node;
  }
  int target(int at) const { return static_cast<int>(heads_[at] >> 2); }
  /// `shut` is 0 or 1.
  void close_if(unsigned shut, int node, int at) {
    closed_outflow[node] += flows_[at] * shut;
    heads_[at] += (closed(node) - heads_[at]) * shut;
  }
  void make_room(const Links& links);
  void fill_slots(const Links& links);
  void prefetch(int node) const;

  // Way is +1 to push excess towards deficits, and −1 for the mirror image of that.
  template <int Way>
  double send(int node, int at, double amount);
  template <int Way, class Passed>
  int discharge(int node, int ceiling, Passed passed);
  template <int Way>
  int measure_heights(std::span<const int> candidates, int* reached);
  template <int Way>
  void push_until_stale(std::span<const int> reached, int* queue);
  template <int Way>
  int route_one_way(std::span<const int> region, int* scratch);

  /// Where each node's arcs start. Closed ones pad them to a multiple of four.
  std::pmr::vector<int> first_;
  std::pmr::vector<unsigned char> padding_;
  /// Each arc's target, above the two flags. Searches read nothing else, so they stay in the cache.
  /// A closed arc leads back to its own node, so that no loop needs to test for it.
  std::pmr::vector<unsigned> heads_;
  std::pmr::vector<double> flows_;  ///< Outwards.
  int arcs_in_a_period_ = 0;
  std::pmr::vector<Slot> slots_;
  std::pmr::vector<int> to_neighbour_;  ///< For each slot.
  std::pmr::vector<int> slot_of_link_;  ///< For each link of the pattern, that of its arc forwards.
  std::vector<double> capacities_;      ///< One for each run of links that share it.
  std::pmr::vector<int> height_;        ///< At most the number of arcs to the nearest deficit.
};

}  // namespace gsom
