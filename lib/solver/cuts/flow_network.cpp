#include "solver/cuts/flow_network.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace gsom {

FlowNetwork::FlowNetwork(const Penalty& penalty, const Vector& v)
    : excess(penalty.unknowns()),
      closed_outflow(penalty.unknowns()),
      nodes_(penalty.unknowns() + 1),
      pipes_(penalty.rows()),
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
  links_.resize(count);
  arcs_.resize(count);
  for (int k = 0; k < penalty.rows(); ++k) {
    const Penalty::Row row = penalty.row(k);
    if (row.size() != 2) continue;
    const int from = row.columns[0], to = row.columns[1];
    const int out = nodes_[from].end++, back = nodes_[to].end++;
    const Pipe pipe =
        pipes_[k] = {row.values[0] * v[k], std::abs(row.values[0]) * penalty.weights()[k]};
    const unsigned forwards = pipe.flow >= pipe.capacity, backwards = pipe.flow <= -pipe.capacity;
    links_[out] = to * 4U + forwards * full_out + backwards * full_in;
    links_[back] = from * 4U + backwards * full_out + forwards * full_in;
    arcs_[out] = {back, 2 * k};
    arcs_[back] = {out, 2 * k + 1};
    excess[from] -= pipe.flow;
    excess[to] += pipe.flow;
  }
}

void FlowNetwork::swap_arcs(int a, int b) {
  std::swap(links_[a], links_[b]);
  std::swap(arcs_[a], arcs_[b]);
  arcs_[arcs_[a].twin].twin = a;
  arcs_[arcs_[b].twin].twin = b;
}

/// Returns how much of `amount` fitted.
inline double FlowNetwork::send(int node, int at, double amount) {
  const Arc arc = arcs_[at];
  Pipe& pipe = pipes_[arc.row >> 1];
  const double sign = 1 - 2 * (arc.row & 1);
  const double before = sign * pipe.flow, after = std::min(before + amount, pipe.capacity);
  pipe.flow = sign * after;
  const unsigned full = after == pipe.capacity, still_full_in = after == -pipe.capacity;
  links_[at] = (links_[at] & ~3U) + full * full_out + still_full_in * full_in;
  links_[arc.twin] = node * 4U + full * full_in + still_full_in * full_out;
  return std::min(amount, pipe.capacity - before);
}

/// A breadth-first search back from the deficits. `reached` may be `candidates` itself.
int FlowNetwork::measure_heights(std::span<const int> candidates, int* reached) {
  int* const height = height_.data();
  const unsigned* const links = links_.data();
  const Node* const nodes = nodes_.data();
  int count = 0;
  for (const int node : candidates) {
    const int deficit = static_cast<int>(excess[node] < 0);
    height[node] = (1 - deficit) * unreachable;
    reached[count] = node;
    count += deficit;
  }
  const int all = static_cast<int>(candidates.size());
  for (int next = 0; next < count && count < all; ++next) {
    __builtin_prefetch(nodes + reached[std::min(next + 8, count - 1)]);
    __builtin_prefetch(links + nodes[reached[std::min(next + 4, count - 1)]].first);
    const Node node = nodes[reached[next]];
    const int change = height[reached[next]] + 1 - unreachable;
    // Without branches, which would be mispredicted half the time.
    for (int at = node.first; at < node.end; ++at) {
      const unsigned link = links[at];
      const int before = height[link >> 2];
      const int found = (before >> 30) & static_cast<int>(~link >> 1);
      height[link >> 2] = before + (change & -found);
      reached[count] = static_cast<int>(link >> 2);
      count += found;
    }
  }
  return count;
}

/// Pushes all of a node's excess to its lowest neighbours, rising as it must, and calls
/// passed(neighbour, woken) for each push. Returns how often it rose.
template <class Passed>
int FlowNetwork::discharge(int node, int ceiling, Passed passed) {
  int* const height = height_.data();
  const Node own = nodes_[node];
  double left = excess[node];
  int rises = 0;
  do {
    // A height above its arc's position, so that one branch-free minimum finds both.
    std::int64_t lowest = std::int64_t{unreachable} << 32;
    for (int at = own.first; at < own.end; ++at) {
      const std::int64_t other =
          height[target(at)] | static_cast<int>((links_[at] & full_out) << 30);
      lowest = std::min(lowest, other << 32 | at);
    }
    const int other = static_cast<int>(lowest >> 32), at = static_cast<int>(lowest);
    if (other >= height[node]) {
      ++rises;
      height[node] = other + 1 < ceiling ? other + 1 : unreachable;
      if (height[node] == unreachable) break;
    }
    const double sent = send(node, at, left), before = excess[target(at)];
    excess[target(at)] = before + sent;
    passed(target(at), static_cast<int>(before <= 0) & static_cast<int>(before + sent > 0));
    left -= sent;
  } while (left > 0);
  excess[node] = left;
  return rises;
}

/// Push-relabel, until so many nodes have risen that a new search pays.
void FlowNetwork::push_until_stale(std::span<const int> reached, int* queue) {
  const int size = static_cast<int>(reached.size());
  const auto active = [&](int node) { return excess[node] > 0 && height_[node] != unreachable; };
  const auto prefetch = [&](int soon, int later) {
    __builtin_prefetch(&nodes_[later]);
    __builtin_prefetch(links_.data() + nodes_[soon].first);
    __builtin_prefetch(arcs_.data() + nodes_[soon].first);
  };
  int rises = size / 4 + 4;
  // One sweep from the top gathers excess on its way down. What is left goes first in, first out.
  for (int i = size - 1; i >= 0; --i) {
    if (i >= 8) prefetch(reached[i - 4], reached[i - 8]);
    if (active(reached[i])) rises -= discharge(reached[i], size, [](int, int) {});
  }
  int head = 0, waiting = 0;
  const auto place = [&](int offset) -> int& {
    return queue[head + offset - (head + offset < size ? 0 : size)];
  };
  const auto enqueue = [&](int node, int woken) {
    place(waiting) = node;
    waiting += woken;
  };
  for (int i = size - 1; i >= 0 && rises > 0; --i)
    enqueue(reached[i], static_cast<int>(active(reached[i])));
  while (waiting > 0 && rises > 0) {
    if (waiting > 4) prefetch(place(2), place(4));
    const int node = queue[head];
    head = head + 1 < size ? head + 1 : 0;
    --waiting;
    rises -= discharge(node, size, enqueue);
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
  for (Pipe& pipe : pipes_) pipe.flow = -pipe.flow;
  for (unsigned& link : links_)
    link = (link & ~3U) | (link & full_out) << 1 | (link & full_in) >> 1;
}

void FlowNetwork::read_flow(const Penalty& penalty, Vector& v) const {
  for (int k = 0; k < penalty.rows(); ++k) v[k] = pipes_[k].flow / penalty.row(k).values[0];
}

}  // namespace gsom
