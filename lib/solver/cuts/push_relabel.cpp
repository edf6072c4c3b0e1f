// FlowNetwork's maximum flow. Its inner loops avoid branches, which would be mispredicted half the
// time.
#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <utility>

#include "solver/cuts/flow_network.hpp"
#include "solver/tuning.hpp"

namespace gsom {

/// Unless this is inlined first, GCC sees a function with no effect and drops the call.
[[gnu::always_inline]] inline void FlowNetwork::prefetch(int node) const {
  __builtin_prefetch(heads_.data() + first_[node]);
  __builtin_prefetch(flows_.data() + first_[node]);
  __builtin_prefetch(flows_.data() + first_[node] + 4);
  __builtin_prefetch(slots_.data() + slot_of(first_[node]));
  __builtin_prefetch(&excess[node]);
}

/// Returns how much of `amount` fitted.
template <int Way>
inline double FlowNetwork::send(int node, int at, double amount) {
  const Slot slot = slots_[slot_of(at)];
  const double capacity = capacities_[slot.kind];
  const double before = Way * flows_[at], flow = Way * std::min(before + amount, capacity);
  flows_[at] = flow;
  flows_[at + slot.to_twin] = -flow;
  heads_[at] = head_of(target(at), flow, capacity);
  heads_[at + slot.to_twin] = head_of(node, -flow, capacity);
  return std::min(amount, capacity - before);
}

/// A breadth-first search back from the deficits. It settles the candidates that it cannot reach.
template <int Way>
int FlowNetwork::measure_heights(std::span<const int> candidates, int* reached) {
  int* const height = height_.data();
  const unsigned* const heads = heads_.data();
  const int* const first = first_.data();
  int count = 0;
  for (const int node : candidates) {
    const int deficit = static_cast<int>(Way * excess[node] < 0);
    height[node] = (1 - deficit) * unreachable;
    reached[count] = node;
    count += deficit;
  }
  // Flat passes over a batch of arcs keep loads from waiting for the stores before them.
  constexpr int room = 1024;  // Fits the first-level cache.
  // A node's place is fetched twice as far ahead as its heads, which cannot be found without it.
  constexpr int lead = 12;
  std::array<unsigned, room + copied_arcs> batch;
  std::array<int, room + copied_arcs> found;
  const auto visit = [&](int size, int level) {
    int unseen = 0;
    for (int i = 0; i < size; ++i) {
      const unsigned head = batch[i];
      found[unseen] = static_cast<int>(head >> 2);
      unseen += (height[head >> 2] >> 30) & static_cast<int>(~head >> (Way > 0 ? 1 : 0));
    }
    for (int i = 0; i < unseen; ++i) {
      reached[count] = found[i];
      count += std::exchange(height[found[i]], level) >> 30;
    }
  };
  const int all = static_cast<int>(candidates.size());
  for (int next = 0, level = 1; next < count && count < all; ++level) {
    int size = 0;
    for (const int end = count; next < end; ++next) {
      __builtin_prefetch(first + reached[std::min(next + 2 * lead, count - 1)]);
      __builtin_prefetch(heads + first[reached[std::min(next + lead, count - 1)]]);
      const int last = first[reached[next] + 1] - padding_[reached[next]];
      for (int at = first[reached[next]]; at < last; at += copied_arcs) {
        std::memcpy(&batch[size], heads + at, copied_arcs * sizeof(unsigned));
        size += std::min(copied_arcs, last - at);
        if (size >= room) visit(std::exchange(size, 0), level);
      }
    }
    visit(size, level);
  }
  if (count == all) return count;
  for (const int node : candidates) height[node] = std::min(height[node], settled(Way));
  return count;
}

/// Pushes all of a node's excess to its lowest neighbours, rising as it must, and calls
/// passed(neighbour, woken) for each push. Returns how often it rose.
template <int Way, class Passed>
[[gnu::always_inline]] inline int FlowNetwork::discharge(int node, int ceiling, Passed passed) {
  int* const height = height_.data();
  const int first = first_[node], last = first_[node + 1];
  double left = Way * excess[node];
  int rises = 0;
  do {
    // A height above its arc's position, so that one minimum finds both.
    std::int64_t lowest = std::int64_t{unreachable} << 32;
    for (int four = first; four < last; four += 4) {
      for (int i = 0; i < 4; ++i) {
        const unsigned head = heads_[four + i];
        const unsigned full = Way > 0 ? (head & full_out) << 30 : (head & full_in) << 29;
        const std::int64_t other = height[head >> 2] | static_cast<int>(full);
        lowest = std::min(lowest, other << 32 | (four + i));
      }
    }
    const int other = static_cast<int>(lowest >> 32), at = static_cast<int>(lowest);
    if (other >= height[node]) {
      ++rises;
      height[node] = other + 1 < ceiling ? other + 1 : unreachable;
      if (height[node] == unreachable) break;
    }
    const int next = target(at);
    const double sent = send<Way>(node, at, left), before = Way * excess[next];
    excess[next] = Way * (before + sent);
    passed(next, static_cast<int>(before <= 0) & static_cast<int>(before + sent > 0));
    left -= sent;
  } while (left > 0);
  excess[node] = Way * left;
  return rises;
}

/// Push-relabel, until so many nodes have risen that a new search pays.
template <int Way>
void FlowNetwork::push_until_stale(std::span<const int> reached, int* queue) {
  constexpr int lead = 6;  // Nodes fetched ahead, to cover the wait for memory.
  const int size = static_cast<int>(reached.size());
  int rises = size / tuning::cuts::nodes_per_rise + tuning::cuts::least_rises;
  // One sweep from the top, a height at a time, gathers excess on its way down.
  for (int top = size; top > 0;) {
    int count = 0;
    const int level = height_[reached[top - 1]];
    for (; top > 0 && height_[reached[top - 1]] == level; --top) {
      queue[count] = reached[top - 1];
      count += static_cast<int>(Way * excess[reached[top - 1]] > 0);
    }
    for (int i = 0; i < std::min(count, lead); ++i) prefetch(queue[i]);
    for (int i = 0; i < count; ++i) {
      __builtin_prefetch(&first_[queue[std::min(i + 2 * lead, count - 1)]]);
      prefetch(queue[std::min(i + lead, count - 1)]);
      rises -= discharge<Way>(queue[i], size, [](int, int) {});
    }
  }
  // What is left goes first in, first out.
  int head = 0, waiting = 0;
  const auto place = [&](int offset) -> int& {
    return queue[head + offset - (head + offset < size ? 0 : size)];
  };
  const auto enqueue = [&](int node, int woken) {
    place(waiting) = node;
    waiting += woken;
  };
  for (int i = size - 1; i >= 0 && rises > 0; --i) {
    const int node = reached[i];
    enqueue(node, static_cast<int>(Way * excess[node] > 0 && height_[node] != unreachable));
  }
  while (waiting > 0 && rises > 0) {
    prefetch(place(std::min(lead, waiting - 1)));
    const int node = queue[head];
    head = head + 1 < size ? head + 1 : 0;
    --waiting;
    rises -= discharge<Way>(node, size, enqueue);
  }
}

template <int Way>
int FlowNetwork::route_one_way(std::span<const int> region, int* scratch) {
  // A node that cannot reach a deficit stays so, and each search covers what the last one reached.
  std::span<const int> open = region;
  int *reached = scratch, *spare = scratch + region.size() + 1;
  const auto any_left = [&](int way) {
    return std::any_of(open.begin(), open.end(), [&](int node) { return way * excess[node] > 0; });
  };
  while (any_left(Way)) {
    open = {reached, static_cast<std::size_t>(measure_heights<Way>(open, reached))};
    push_until_stale<Way>(open, spare);
    std::swap(reached, spare);
  }
  for (const int node : open) height_[node] = settled(-Way);
  return static_cast<int>(Way > 0 ? region.size() - open.size() : open.size());
}

// Gathering many small amounts into a few takes a sweep or two. Spreading a few over many takes a
// search for each ring around them.
int FlowNetwork::route(std::span<const int> region, int* scratch) {
  int lean = 0;
  for (const int node : region) {
    lean += static_cast<int>(excess[node] > 0) - static_cast<int>(excess[node] < 0);
  }
  return lean >= 0 ? route_one_way<1>(region, scratch) : fill_deficits(region, scratch);
}

int FlowNetwork::fill_deficits(std::span<const int> region, int* scratch) {
  return route_one_way<-1>(region, scratch);
}

}  // namespace gsom
