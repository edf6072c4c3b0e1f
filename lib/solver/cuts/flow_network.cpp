#include "solver/cuts/flow_network.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>
#define knob3(n, d)                                                           \
  ([] {                                                                       \
    static const double k = std::getenv(n) ? std::atof(std::getenv(n)) : (d); \
    return k;                                                                 \
  }())

namespace gsom {

FlowNetwork::FlowNetwork(const Penalty& penalty, const Vector& v)
    : excess(penalty.unknowns()),
      closed_outflow(penalty.unknowns()),
      open_outflow(penalty.unknowns()),
      nodes_(penalty.unknowns()),
      height_(penalty.unknowns()) {
  for (int k = 0; k < penalty.rows(); ++k) {
    const Penalty::Row row = penalty.row(k);
    if (row.size() != 2) continue;
    for (const int node : row.columns) ++nodes_[node].end;
  }
  int count = 0;
  for (Node& node : nodes_) {
    node.first = count;
    count += std::exchange(node.end, count);
  }
  arcs_.resize(count);
  row_of_arc_.assign(count, -1);
  for (int k = 0; k < penalty.rows(); ++k) {
    const Penalty::Row row = penalty.row(k);
    if (row.size() != 2) continue;
    const int out = nodes_[row.columns[0]].end++, back = nodes_[row.columns[1]].end++;
    const double flow = row.values[0] * v[k],
                 capacity = std::abs(row.values[0]) * penalty.weights()[k];
    arcs_[out] = {row.columns[1], back, flow, capacity};
    arcs_[back] = {row.columns[0], out, -flow, capacity};
    row_of_arc_[out] = k;
  }
}

void FlowNetwork::swap_arcs(int a, int b) {
  std::swap(arcs_[a], arcs_[b]);
  std::swap(row_of_arc_[a], row_of_arc_[b]);
  arcs_[arcs_[a].twin].twin = a;
  arcs_[arcs_[b].twin].twin = b;
}

/// A breadth-first search back from the deficits. `reached` may be `candidates` itself.
int FlowNetwork::measure_heights(std::span<const int> candidates, int* reached) {
  int count = 0;
  for (const int node : candidates) {
    const bool deficit = excess[node] < 0;
    height_[node] = deficit ? 0 : unreachable;
    reached[count] = node;
    count += deficit ? 1 : 0;
  }
  const int all = static_cast<int>(candidates.size());
  for (int next = 0; next < count && count < all; ++next) {
    const Node node = nodes_[reached[next]];
    const int height = height_[reached[next]] + 1;
    // Without branches, which would be mispredicted half the time.
    for (int at = node.first; at < node.end && count < all; ++at) {
      const Arc& arc = arcs_[at];
      const int before = height_[arc.to];
      const int found =
          static_cast<int>(before == unreachable) & static_cast<int>(arc.flow > -arc.capacity);
      height_[arc.to] = before + found * (height - unreachable);
      reached[count] = arc.to;
      count += found;
    }
  }
  return count;
}

/// Push-relabel, first in first out, until so many nodes have risen that a new search pays.
void FlowNetwork::push_until_stale(std::span<const int> reached, int* queue) {
  const int size = static_cast<int>(reached.size());
  int head = 0, waiting = 0;
  const auto enqueue = [&](int node) {
    const int tail = head + waiting++;
    queue[tail < size ? tail : tail - size] = node;
  };
  // Highest first, so that excess gathers on its way down.
  for (int i = size - 1; i >= 0; --i) {
    if (excess[reached[i]] > 0) enqueue(reached[i]);
  }
  for (int rises = static_cast<int>(size * knob3("K_R", 0.5)) + 4; waiting > 0 && rises > 0;) {
    const int node = queue[head];
    head = head + 1 < size ? head + 1 : 0;
    --waiting;
    const int height = height_[node];
    double left = excess[node];
    int lowest = unreachable;
    for (int at = nodes_[node].first; at < nodes_[node].end; ++at) {
      Arc& arc = arcs_[at];
      const int other = arc.flow < arc.capacity ? height_[arc.to] : unreachable;
      if (other >= height) {
        lowest = std::min(lowest, other);
        continue;
      }
      const double room = arc.capacity - arc.flow, sent = std::min(left, room);
      arc.flow = left < room ? std::min(arc.flow + sent, arc.capacity) : arc.capacity;
      arcs_[arc.twin].flow = -arc.flow;
      const double before = std::exchange(excess[arc.to], excess[arc.to] + sent);
      if (before <= 0 && before + sent > 0) enqueue(arc.to);
      left -= sent;
      if (left == 0) break;
    }
    excess[node] = left;
    if (left == 0) continue;
    --rises;
    height_[node] = lowest + 1 < size ? lowest + 1 : unreachable;
    if (height_[node] != unreachable) enqueue(node);
  }
}

int FlowNetwork::route(std::span<const int> region, int* scratch) {
  // A stranded node stays so, and each search covers only what the last one reached.
  std::span<const int> reached = region;
  for (;;) {
    reached = {scratch, static_cast<std::size_t>(measure_heights(reached, scratch))};
    if (std::none_of(reached.begin(), reached.end(), [&](int node) { return excess[node] > 0; })) {
      return static_cast<int>(region.size() - reached.size());
    }
    push_until_stale(reached, scratch + region.size());
  }
}

void FlowNetwork::reverse() {
  for (const Node node : nodes_) {
    for (int at = node.first; at < node.end; ++at) arcs_[at].flow = -arcs_[at].flow;
  }
}

void FlowNetwork::read_flow(const Penalty& penalty, Vector& v) const {
  for (std::size_t at = 0; at < arcs_.size(); ++at) {
    const int k = row_of_arc_[at];
    if (k >= 0) v[k] = arcs_[at].flow / penalty.row(k).values[0];
  }
}

}  // namespace gsom
