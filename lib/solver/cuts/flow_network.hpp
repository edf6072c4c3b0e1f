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

  /// What each node has to send, or if negative to take. Callers set it before route().
  std::vector<double> excess;

  /// Routes as much excess as can reach a deficit in the region, and returns how many of its nodes
  /// are then stranded: unable to reach one. `scratch` has room for twice the region.
  int route(std::span<const int> region, int* scratch);
  bool stranded(int node) const { return height_[node] == unreachable; }

  /// Closes the node's arcs to nodes of another `side`, for good. Calls visit(neighbour) for each
  /// arc that stays open.
  template <class Visit>
  void separate(int node, const std::vector<char>& side, Visit visit) {
    Node& own = nodes_[node];
    double outflow = 0;
    for (int at = own.first; at < own.end;) {
      const Arc& arc = arcs_[at];
      if (side[arc.to] == side[node]) {
        outflow += arc.flow;
        visit(arc.to);
        ++at;
      } else {
        closed_outflow[node] += arc.flow;
        swap_arcs(at, --own.end);
      }
    }
    open_outflow[node] = outflow;
  }

  /// Along closed arcs, and along open ones as of the node's last separate().
  std::vector<double> closed_outflow, open_outflow;

  /// Turns every open arc's flow around.
  void reverse();
  /// Sets the multipliers of the difference rows.
  void read_flow(const Penalty& penalty, Vector& v) const;

 private:
  static constexpr int unreachable = 1 << 30;

  struct Arc {
    int to = 0;
    int twin = 0;
    double flow = 0;  ///< Its twin has the opposite.
    double capacity = 0;
  };
  struct Node {
    int first = 0;
    int end = 0;  ///< Of its open arcs.
  };

  void swap_arcs(int a, int b);
  int measure_heights(std::span<const int> candidates, int* reached);
  void push_until_stale(std::span<const int> reached, int* queue);

  std::vector<Node> nodes_;
  std::vector<Arc> arcs_;
  std::vector<int> row_of_arc_;  ///< −1 for the arc that leaves a row's second column.
  std::vector<int> height_;      ///< At most the number of arcs to the nearest deficit.
};

}  // namespace gsom
