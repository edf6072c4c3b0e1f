#include "model/publishing/count_network.hpp"

#include <functional>
#include <queue>
#include <utility>

#include "base/disjoint_sets.hpp"

namespace gsom::publishing {
namespace {

/// The estimates tell a small count from a large one, so a reader would doubt a case that takes a
/// count across the limit. Such a cycle is the last resort.
constexpr double cost_of_crossing = 1e6;

class CycleFinder {
 public:
  CycleFinder(std::vector<Count>& counts, int nodes, int mask)
      : counts_(counts), mask_(mask), counts_at_(nodes), joined_(nodes), visits_(nodes) {
    for (int at = 0; at < std::ssize(counts); ++at) {
      if (counts[at].value == 0 && !counts[at].hidden) continue;
      counts_at_[counts[at].from].push_back(at);
      counts_at_[counts[at].to].push_back(at);
    }
    for (const std::vector<int>& own : counts_at_) reach_.push_back(own.size());
  }

  /// False if there is no cycle through this count.
  bool protect(int place) {
    const Count& count = counts_[place];
    if (joined_.find(count.from) == joined_.find(count.to)) return true;
    Cycle best;
    for (const int step : {1, -1}) {
      if (Cycle other = cheapest_cycle(place, step, best.cost); other.cost < best.cost)
        best = std::move(other);
    }
    for (const int at : best.counts) {
      counts_[at].hidden = true;
      join(counts_[at].from, counts_[at].to);
    }
    return !best.counts.empty();
  }

 private:
  struct Cycle {
    double cost = HUGE_VAL;
    std::vector<int> counts{};
  };
  struct Visit {
    int search = 0;
    double cost = 0;
    int by = -1;
  };

  /// Of letting a count be one more, or one less.
  double cost_of(const Count& count, int step) const {
    const double moved = count.value + step;
    if (std::isinf(count.worth) || moved > count.most || moved < 0) return HUGE_VAL;
    if (moved == 0 && !count.may_be_zero) return HUGE_VAL;
    const bool crosses = (moved < mask_) != (count.value < mask_);
    return (count.hidden ? 0 : count.worth) + (crosses ? cost_of_crossing : 0);
  }

  /// Dijkstra's search. Nodes that earlier cycles have joined can all reach each other, so it may
  /// stop at any that is joined to its goal. Starting from the smaller side keeps it short.
  Cycle cheapest_cycle(int place, int step, double to_beat) {
    const Count& own = counts_[place];
    const bool from_head = reach_[joined_.find(own.to)] <= reach_[joined_.find(own.from)];
    const int start = from_head ? own.to : own.from;
    const int goal = joined_.find(from_head ? own.from : own.to);
    const int step_along = from_head ? step : -step;

    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    ++search_;
    const auto offer = [&](int node, double cost, int by) {
      Visit& visit = visits_[node];
      if (cost >= to_beat || (visit.search == search_ && visit.cost <= cost)) return;
      visit = {search_, cost, by};
      queue.emplace(cost, node);
    };
    offer(start, cost_of(own, step), place);
    while (!queue.empty()) {
      const auto [cost, node] = queue.top();
      queue.pop();
      if (cost > visits_[node].cost) continue;
      if (joined_.find(node) == goal) return {cost, way_back(node, place)};
      for (const int at : counts_at_[node]) {
        const Count& next = counts_[at];
        const int next_step = next.from == node ? step_along : -step_along;
        if (at != place) offer(other_end(at, node), cost + cost_of(next, next_step), at);
      }
    }
    return {};
  }

  int other_end(int at, int node) const { return counts_[at].from + counts_[at].to - node; }

  std::vector<int> way_back(int node, int place) const {
    std::vector<int> way{place};
    for (; visits_[node].by != place; node = other_end(way.back(), node))
      way.push_back(visits_[node].by);
    return way;
  }

  void join(int one, int other) {
    if (joined_.find(one) == joined_.find(other)) return;
    const std::size_t reach = reach_[joined_.find(one)] + reach_[joined_.find(other)];
    joined_.join(one, other);
    reach_[joined_.find(one)] = reach;
  }

  std::vector<Count>& counts_;
  int mask_;
  std::vector<std::vector<int>> counts_at_;
  DisjointSets joined_;
  std::vector<std::size_t> reach_;  ///< For a set of joined nodes, how many counts end at them.
  std::vector<Visit> visits_;
  int search_ = 0;
};

}  // namespace

std::vector<int> hide_with_complements(std::vector<Count>& counts, int nodes, int mask) {
  for (Count& count : counts) count.hidden = count.hidden || count.is_small(mask);
  CycleFinder finder(counts, nodes, mask);
  std::vector<int> exposed;
  for (int at = 0; at < std::ssize(counts); ++at) {
    if (counts[at].is_small(mask) && std::isfinite(counts[at].worth) && !finder.protect(at))
      exposed.push_back(at);
  }
  return exposed;
}

}  // namespace gsom::publishing
