#include "solver/cuts/flow_network.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace gsom {
namespace {

/// Calls visit(k, first column, second column, first value) for each row of two entries.
template <class Visit>
void for_differences(const Penalty& penalty, Visit visit) {
  for (int k = 0; k < penalty.rows(); ++k) {
    const Penalty::Row row = penalty.row(k);
    if (row.size() == 2) visit(k, row.columns[0], row.columns[1], row.values[0]);
  }
}

}  // namespace

FlowNetwork::FlowNetwork(const Penalty& penalty, const Vector& v, const Vector* guess,
                         std::pmr::memory_resource* memory)
    : excess(penalty.unknowns(), memory),
      closed_outflow(penalty.unknowns(), memory),
      first_(penalty.unknowns() + 1, memory),
      padding_(penalty.unknowns(), memory),
      links_(memory),
      neighbours_(memory),
      arcs_(memory),
      height_(penalty.unknowns(), memory) {
  make_room(penalty);
  std::vector<int> next(first_.begin(), first_.end());
  for_differences(penalty, [&](int k, int from, int to, double factor) {
    const double flow = factor * v[k], capacity = std::abs(factor) * penalty.weights()[k];
    if (capacities_.empty() || capacities_.back() != capacity) capacities_.push_back(capacity);
    const int out = next[from]++, back = next[to]++;
    const int kind = static_cast<int>(capacities_.size()) - 1;
    arcs_[out] = {flow, back, kind};
    arcs_[back] = {-flow, out, kind};
    neighbours_[out] = to;
    neighbours_[back] = from;
    links_[out] = link_to(to, flow, capacity);
    links_[back] = link_to(from, -flow, capacity);
    excess[from] -= flow;
    excess[to] += flow;
    if (guess == nullptr) return;
    const unsigned shut = static_cast<unsigned>(std::abs(flow) >= capacity) &
                          static_cast<unsigned>(((*guess)[from] - (*guess)[to]) * flow > 0);
    close_if(shut, from, out);
    close_if(shut, to, back);
  });
}

void FlowNetwork::make_room(const Penalty& penalty) {
  for_differences(penalty, [&](int, int from, int to, double) {
    ++first_[from];
    ++first_[to];
  });
  for (int node = 0; node < penalty.unknowns(); ++node) padding_[node] = -first_[node] & 3;
  int count = 0;
  for (int& first : first_) count += (std::exchange(first, count) + 3) / 4 * 4;
  links_.resize(count + copied_links);
  neighbours_.resize(count);
  arcs_.resize(count);
  for (int node = 0; node < penalty.unknowns(); ++node) {
    if (first_[node] == first_[node + 1]) continue;
    std::fill_n(&links_[first_[node + 1] - 4], 4, closed(node));
    std::fill_n(&neighbours_[first_[node + 1] - 4], 4, node);
  }
}

void FlowNetwork::separate(std::span<const int> nodes, std::span<const int> side) {
  for (const int node : nodes) {
    const int own = side[node];
    for (int four = first_[node], end = first_[node + 1]; four < end; four += 4) {
      int apart = 0;
      for (int i = 0; i < 4; ++i) apart |= side[target(four + i)] ^ own;
      if (apart == 0) continue;
      for (int i = 0; i < 4; ++i) {
        close_if(static_cast<unsigned>(side[target(four + i)] != own), node, four + i);
      }
    }
  }
}

void FlowNetwork::reopen(int node) {
  for (int at = first_[node]; at < first_[node + 1] && neighbours_[at] != node; ++at) {
    links_[at] = link_to(neighbours_[at], arcs_[at].flow, capacities_[arcs_[at].kind]);
  }
  closed_outflow[node] = 0;
}

int FlowNetwork::spread(int* found, int count, int* seen) const {
  for (int next = 0; next < count; ++next) {
    for (int four = first_[found[next]], end = first_[found[next] + 1]; four < end; four += 4) {
      // All the loads come first, since each would wait for a store whose place is not known.
      std::array<int, 4> other{}, known{};
      for (int i = 0; i < 4; ++i) other[i] = target(four + i);
      for (int i = 0; i < 4; ++i) known[i] = std::exchange(seen[other[i]], 1);
      for (int i = 0; i < 4; ++i) {
        found[count] = other[i];
        count += 1 - known[i];
      }
    }
  }
  return count;
}

void FlowNetwork::read_flow(const Penalty& penalty, Vector& v) const {
  std::vector<int> next(first_.begin(), first_.end());
  for_differences(penalty, [&](int k, int from, int to, double factor) {
    v[k] = arcs_[next[from]++].flow / factor;
    ++next[to];
  });
}

}  // namespace gsom
