#pragma once

#include <span>
#include <vector>

#include "solver/penalty.hpp"

namespace gsom {

/// A penalty's difference rows as a network whose flow is their multipliers. Regions that no open
/// arc joins are independent, and may be worked on by different threads.
///
/// The maximum flow is written by hand because each one must start from the last, within a region.
class FlowNetwork {
 public:
  /// `v` gives the first flow.
  FlowNetwork(const Penalty& penalty, const Vector& v);

  /// What each node has yet to send, or if negative to take. Callers add each node's supply.
  std::vector<double> excess;
  /// What each node sends along its closed arcs.
  std::vector<double> closed_outflow;

  /// Routes as much excess as can reach a deficit in the region, and returns how many of its nodes
  /// are then stranded: unable to reach one. `scratch` has room for twice the region.
  int route(std::span<const int> region, int* scratch);
  bool stranded(int node) const { return height_[node] == unreachable; }

  /// Closes the node's arcs to nodes of another `side`, which must all be full one way or the
  /// other. Calls visit(neighbour) for each arc that stays open.
  template <class Visit>
  void separate(int node, const std::vector<int>& side, Visit visit) {
    Node& own = nodes_[node];
    for (int at = own.first; at < own.end;) {
      if (side[target(at)] == side[node]) {
        visit(target(at++));
      } else {
        closed_outflow[node] += (links_[at] & full_out) != 0 ? capacity(at) : -capacity(at);
        swap_arcs(at, --own.end);
      }
    }
  }
  /// Opens all of the node's arcs. A separate() must follow.
  void reopen(int node) {
    nodes_[node].end = nodes_[node + 1].first;
    closed_outflow[node] = 0;
  }

  /// These call visit(neighbour, way), where way is +1 or −1 if the arc is full outwards or
  /// inwards, and otherwise 0.
  template <class Visit>
  void for_open_arcs(int node, Visit visit) const {
    for (int at = nodes_[node].first; at < nodes_[node].end; ++at) visit(target(at), way(at));
  }
  template <class Visit>
  void for_closed_arcs(int node, Visit visit) const {
    for (int at = nodes_[node].end; at < nodes_[node + 1].first; ++at) visit(target(at), way(at));
  }

  /// Turns every flow around.
  void reverse();
  /// Sets the multipliers of the difference rows.
  void read_flow(const Penalty& penalty, Vector& v) const;

 private:
  static constexpr int unreachable = 1 << 30;
  static constexpr unsigned full_out = 1, full_in = 2;

  struct Node {
    int first = 0;
    int end = 0;  ///< Of its open arcs.
  };
  struct Arc {
    int twin = 0;
    int row = 0;  ///< Twice the penalty's row, plus 1 if the arc leaves its second column.
  };
  struct Pipe {
    double flow = 0;  ///< From the row's first column to its second.
    double capacity = 0;
  };

  int target(int at) const { return static_cast<int>(links_[at] >> 2); }
  int way(int at) const {
    return static_cast<int>(links_[at] & full_out) - static_cast<int>((links_[at] & full_in) >> 1);
  }
  double capacity(int at) const { return pipes_[arcs_[at].row >> 1].capacity; }
  double send(int node, int at, double amount);
  template <class Passed>
  int discharge(int node, int ceiling, Passed passed);
  void swap_arcs(int a, int b);
  int measure_heights(std::span<const int> candidates, int* reached);
  void push_until_stale(std::span<const int> reached, int* queue);

  std::vector<Node> nodes_;  ///< And one past the end.
  /// Each arc's target, above the two flags. Searches read nothing else, so they stay in the cache.
  std::vector<unsigned> links_;
  std::vector<Arc> arcs_;
  std::vector<Pipe> pipes_;
  std::vector<int> height_;  ///< At most the number of arcs to the nearest deficit.
};

}  // namespace gsom
