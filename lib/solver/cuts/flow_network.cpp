#include "solver/cuts/flow_network.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace gsom {

FlowNetwork::FlowNetwork(const Links& links, const Vector& flow, const Vector* guess,
                         std::pmr::memory_resource* memory)
    : excess(links.nodes(), memory),
      closed_outflow(links.nodes(), memory),
      first_(links.nodes() + 1, memory),
      padding_(links.nodes(), memory),
      heads_(memory),
      flows_(memory),
      slots_(memory),
      to_neighbour_(memory),
      slot_of_link_(links.pattern().size(), memory),
      height_(links.nodes(), memory) {
  make_room(links);
  fill_slots(links);
  for (int period = 0, k = 0; period < links.periods(); ++period) {
    const int first_node = period * links.areas();
    for (int index = 0; const Link& link : links.pattern(period)) {
      const int slot = slot_of_link_[index++];
      const double along = flow[k++];
      if (link.grounded()) continue;
      const int from = first_node + link.from, to = first_node + link.to;
      const int out = first_[first_node] + slot, back = out + slots_[slot].to_twin;
      flows_[out] = along;
      flows_[back] = -along;
      heads_[out] = head_of(to, along, link.capacity);
      heads_[back] = head_of(from, -along, link.capacity);
      excess[from] -= along;
      excess[to] += along;
      if (guess == nullptr) continue;
      const unsigned shut = static_cast<unsigned>(std::abs(along) >= link.capacity) &
                            static_cast<unsigned>(((*guess)[from] - (*guess)[to]) * along > 0);
      close_if(shut, from, out);
      close_if(shut, to, back);
    }
  }
}

void FlowNetwork::make_room(const Links& links) {
  const int areas = links.areas();
  for (const Link& link : links.pattern()) {
    if (link.grounded()) continue;
    ++first_[link.from];
    ++first_[link.to < areas ? link.to : link.to - areas];
  }
  for (int area = 0; area < areas; ++area) {
    padding_[area] = -first_[area] & 3;
    arcs_in_a_period_ += std::exchange(first_[area], arcs_in_a_period_) + padding_[area];
  }
  for (int node = areas; node <= links.nodes(); ++node)
    first_[node] = first_[node - areas] + arcs_in_a_period_;
  for (int node = areas; node < links.nodes(); ++node) padding_[node] = padding_[node - areas];
  // Nodes with no arcs at all still ask for their slots.
  arcs_in_a_period_ = std::max(1, arcs_in_a_period_);

  flows_.resize(first_.back());
  heads_.resize(first_.back() + copied_arcs);
  for (int node = 0; node < links.nodes(); ++node) {
    for (int four = first_[node]; four < first_[node + 1]; four += 4)
      std::fill_n(&heads_[four], 4, closed(node));
  }
}

void FlowNetwork::fill_slots(const Links& links) {
  const int areas = links.areas();
  slots_.resize(arcs_in_a_period_);
  to_neighbour_.resize(arcs_in_a_period_);
  std::vector<int> next(first_.begin(), first_.begin() + areas);
  for (int index = -1; const Link& link : links.pattern()) {
    ++index;
    if (link.grounded()) continue;
    if (capacities_.empty() || capacities_.back() != link.capacity)
      capacities_.push_back(link.capacity);
    const int kind = static_cast<int>(capacities_.size()) - 1,
              later = static_cast<int>(link.to >= areas);
    const int out = slot_of_link_[index] = next[link.from]++,
              back = next[link.to - later * areas]++;
    const int to_twin = back + later * arcs_in_a_period_ - out;
    slots_[out] = {to_twin, kind};
    slots_[back] = {-to_twin, kind};
    to_neighbour_[out] = link.to - link.from;
    to_neighbour_[back] = link.from - link.to;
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
  for (int at = first_[node], slot = slot_of(at); at < first_[node + 1]; ++at, ++slot) {
    const int other = neighbour(node, slot);
    if (other != node) heads_[at] = head_of(other, flows_[at], capacities_[slots_[slot].kind]);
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

void FlowNetwork::read_flow(const Links& links, Vector& flow) const {
  for (int period = 0, k = 0; period < links.periods(); ++period) {
    const std::span<const Link> pattern = links.pattern(period);
    for (std::size_t index = 0; index < pattern.size(); ++index, ++k) {
      if (!pattern[index].grounded())
        flow[k] = flows_[period * arcs_in_a_period_ + slot_of_link_[index]];
    }
  }
}

}  // namespace gsom
