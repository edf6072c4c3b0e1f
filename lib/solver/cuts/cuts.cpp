#include "solver/cuts/cuts.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <utility>

#include "base/arena.hpp"
#include "base/parallel.hpp"
#include "solver/cuts/flow_network.hpp"
#include "solver/cuts/gap_filling.hpp"
#include "solver/cuts/rough_flow.hpp"
#include "solver/losses/separable.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// Sets a connected region to its best common value t, and routes the gradient along its edges.
/// What is stranded lies above t and the rest below, so the region splits and keeps its flow.
/// The routing is the paper's (MinSub), which for rows of differences is a maximum flow.
class Cuts {
 public:
  /// If `guessing`, the regions that the network's closed arcs make are tried first.
  Cuts(const CutsTask& task, FlowNetwork& network, bool guessing)
      : loss_(task.loss),
        links_(task.links),
        monitor_(task.monitor),
        network_(network),
        arena_(std::size_t{tuning::cuts::bytes_per_node} * loss_.size()),
        x_(loss_.size()),
        slope_(loss_.size(), arena_.memory()),
        order_(loss_.size(), arena_.memory()),
        scratch_(3 * order_.size() + 1, arena_.memory()),
        side_(order_.size(), arena_.memory()),
        seen_(order_.size(), arena_.memory()),
        guessing_(guessing) {
    std::iota(order_.begin(), order_.end(), 0);
    if (!links_.any_grounded()) return;
    pull_to_zero_.resize(order_.size());
    links_.for_each([&](int, const Link& link) {
      if (link.grounded()) pull_to_zero_[link.from] += link.capacity;
    });
  }

  /// `zero_share` gets each node's multiplier for its grounded links, if there are any.
  bool run(Vector& x, std::vector<double>& zero_share) {
    std::vector<Region> regions;
    if (!pull_to_zero_.empty()) {
      split_by_sign(regions);
      solve_all(regions);
    } else if (guessing_) {
      solve_from_guess();
    } else {
      solve_first(loss_.size());
    }
    if (cancelled_) return false;
    x = std::move(x_);
    zero_share = std::move(zero_share_);
    return true;
  }

 private:
  /// A stretch of order_, and the range that its values are known to lie in.
  struct Region {
    int first = 0, size = 0;
    double low = 0, high = 0;
  };
  enum Side { below, above, at_zero };

  std::span<int> members(const Region& region) {
    return std::span(order_).subspan(region.first, region.size);
  }
  int* scratch(const Region& region) { return scratch_.data() + std::ptrdiff_t{3} * region.first; }

  /// Adds each connected piece of a region whose sides were separated to `pieces`.
  void split(const Region& region, double t, std::vector<Region>& pieces, bool keep_range = false) {
    int* found = scratch(region);
    // Passes over a large region then run through memory from one end to the other.
    const bool keep_order = region.size > tuning::cuts::large_region;
    int* next_place = found + region.size + 1;
    int count = 0;
    for (const int node : members(region)) seen_[node] = 0;
    for (const int seed : members(region)) {
      if (seen_[seed] != 0) continue;
      const int first = count;
      found[first] = seed;
      seen_[seed] = 1;
      count += network_.spread(found + first, 1, seen_.data());
      if (keep_order) {
        for (int i = first; i < count; ++i) seen_[found[i]] = first + 1;
        next_place[first] = first;
      }
      Region piece{region.first + first, count - first, region.low, region.high};
      if (!keep_range) (side_[seed] == above ? piece.low : piece.high) = t;
      if (keep_range || side_[seed] != at_zero) pieces.push_back(piece);
    }
    if (keep_order) {
      for (const int node : members(region)) found[next_place[seen_[node] - 1]++] = node;
    }
    std::copy_n(found, count, members(region).begin());
  }

  /// Sets each member's excess at the value t.
  void load(std::span<const int> nodes, double t) {
    for (const int node : nodes) network_.excess[node] += slope_[node];
    loss_.slopes(nodes, t, slope_.data());
    for (const int node : nodes) network_.excess[node] -= slope_[node];
  }

  /// The penalty on |x| has a kink at 0, so one cut just above it and one just below come first.
  /// On either side it is then a fixed pull.
  void split_by_sign(std::vector<Region>& regions) {
    const Region whole{0, loss_.size(), -HUGE_VAL, HUGE_VAL};
    auto& excess = network_.excess;

    load(order_, 0);
    for (const int node : order_) excess[node] -= pull_to_zero_[node];
    network_.route(order_, scratch(whole));
    std::vector<int> rest;
    for (const int node : order_) {
      side_[node] = network_.stranded(node) ? above : at_zero;
      if (side_[node] == at_zero) rest.push_back(node);
    }
    network_.separate(order_, side_);

    for (const int node : rest) excess[node] += 2 * pull_to_zero_[node];
    network_.fill_deficits(rest, scratch(whole));
    for (const int node : rest) side_[node] = network_.stranded(node) ? at_zero : below;
    zero_share_.resize(order_.size());
    for (const int node : order_) {
      if (side_[node] == at_zero) {
        // The second cut left the excess measured from the pull's lower end.
        zero_share_[node] = -1 + excess[node] / pull_to_zero_[node];
      } else {
        zero_share_[node] = side_[node] == above ? 1 : -1;
        network_.closed_outflow[node] += zero_share_[node] * pull_to_zero_[node];
      }
    }
    x_.setZero();
    network_.separate(rest, side_);
    split(whole, 0, regions);
  }

  void solve(const Region& region, std::vector<Region>& pieces) {
    const std::span<int> nodes = members(region);
    double pull = 0;
    for (const int node : nodes) pull += network_.closed_outflow[node];
    const double t = loss_.common_value(nodes, pull, region.low, region.high);
    if (region.size > 1 || guessing_) load(nodes, t);
    if (region.size > 1) {
      const int stranded = network_.route(nodes, scratch(region));
      if (stranded > 0 && stranded < region.size) {
        for (const int node : nodes) side_[node] = network_.stranded(node) ? above : below;
        network_.separate(nodes, side_);
        return split(region, t, pieces);
      }
    }
    const double value = guessing_ && !balanced(region, t) ? std::nan("") : t;
    for (const int node : nodes) x_[node] = value;
  }

  /// A wrong guess can pull on a region harder than any value of it can resist.
  bool balanced(const Region& region, double t) {
    const std::span<const int> nodes = members(region);
    double left = 0, pulls = 0;
    for (const int node : nodes) {
      left += slope_[node] + network_.closed_outflow[node];
      pulls += std::abs(network_.closed_outflow[node]);
    }
    const bool alone = pulls == 0 && std::isinf(region.low) && std::isinf(region.high);
    if (alone || std::abs(left) <= tuning::cuts::balance * (pulls + largest_weight_)) return true;
    // Large counts and large offsets leave more than that by the rounding of t alone.
    double curvature = 0;
    for (const int node : nodes) curvature += loss_.term(node, t).curvature;
    return std::abs(left) <=
           tuning::cuts::value_rounding * curvature * (std::abs(t) + loss_.scale().x);
  }

  /// Solves each connected piece of one side among the first `count` nodes of order_.
  void solve_first(int count) {
    std::vector<Region> regions;
    split({0, count, -HUGE_VAL, HUGE_VAL}, 0, regions, true);
    solve_all(regions);
  }

  /// Solves the guess's regions apart, with the flows between them fixed. Wherever a flow then
  /// runs uphill, the regions at its ends are put together and solved again.
  void solve_from_guess() {
    for (int round = 0, count = loss_.size(); count > 0 && !cancelled_; ++round) {
      if (round == tuning::cuts::guess_rounds) {
        guessing_ = false;
        count = loss_.size();
        std::iota(order_.begin(), order_.end(), 0);
      }
      if (round > 0) {
        std::fill(side_.begin(), side_.end(), 0);
        for (const int node : std::span(order_).first(count)) {
          side_[node] = 1;
          network_.reopen(node);
        }
        network_.separate(std::span(order_).first(count), side_);
      }
      solve_first(count);
      count = guessing_ ? gather_conflicts(count) : 0;
    }
  }

  /// Puts first in order_ the regions in conflict with any of its first `count` nodes.
  int gather_conflicts(int count) {
    std::fill(seen_.begin(), seen_.end(), 0);
    if (count == loss_.size()) std::iota(order_.begin(), order_.end(), 0);  // For the cache.
    int found = 0;
    for (const int node : std::span(order_).first(count)) {
      network_.for_uphill_arcs(node, x_, [&](int other) {
        for (const int end : {node, other}) {
          if (std::exchange(seen_[end], 1) == 0) scratch_[found++] = end;
        }
      });
    }
    found = network_.spread(scratch_.data(), found, seen_.data());
    std::copy_n(scratch_.begin(), found, order_.begin());
    return found;
  }

  /// For the display of progress. Each halving of a region takes a pass over it.
  static double work_of(int size) { return size * std::log2(size + 1); }
  double work_in(std::span<const Region> regions) const {
    if (!monitor_.options().on_progress) return 0;
    double work = 0;
    for (const Region& region : regions) work += work_of(region.size);
    return work;
  }

  /// Large regions are taken a generation at a time, and small ones to the end by one thread.
  void solve_all(std::vector<Region>& regions) {
    const int threads =
        loss_.size() < tuning::cuts::nodes_worth_threads ? 1 : monitor_.options().threads;
    const int small =
        std::max(tuning::cuts::one_thread_region, loss_.size() / tuning::cuts::one_thread_fraction);
    while (!regions.empty() && !cancelled_) {
      std::vector<std::vector<Region>> next(thread_count(threads));
      std::partition(regions.begin(), regions.end(),
                     [&](const Region& r) { return r.size > small; });
      double left = work_in(regions);
      int counted = 0;
      parallel_for(static_cast<int>(regions.size()), threads, [&](int index, int worker) {
        const bool time_to_ask =
            worker == 0 && (index % tuning::cuts::regions_between_checks == 0 ||
                            regions[index].size > tuning::cuts::large_region);
        if (time_to_ask) {
          // A large region comes back in pieces, so only a small one is done with.
          for (; counted < index; ++counted) {
            if (regions[counted].size <= small) left -= work_in({&regions[counted], 1});
          }
          share_done_ = std::max(share_done_, 1 - left / work_of(loss_.size()));
          monitor_.report("Splitting the regions", share_done_);
        }
        if (time_to_ask && monitor_.cancelled()) cancelled_ = true;
        if (cancelled_) return;
        std::vector<Region>& pieces = next[worker];
        const std::size_t kept = pieces.size();
        solve(regions[index], pieces);
        while (regions[index].size <= small && pieces.size() > kept) {
          const Region piece = pieces.back();
          pieces.pop_back();
          solve(piece, pieces);
        }
      });
      regions.clear();
      for (const auto& pieces : next) regions.insert(regions.end(), pieces.begin(), pieces.end());
    }
  }

  const Separable& loss_;
  const Links& links_;
  Monitor& monitor_;
  FlowNetwork& network_;
  Arena arena_;
  Vector x_;
  std::pmr::vector<double> slope_;    ///< At the value that each node was last loaded with.
  std::vector<double> pull_to_zero_;  ///< Empty if no link is grounded.
  std::vector<double> zero_share_;    ///< Each node's multiplier for that pull, in [−1, 1].
  std::pmr::vector<int> order_, scratch_, side_, seen_;
  /// A floor for balanced(), since pulls that cancel leave only their rounding.
  double largest_weight_ = links_.count() > 0 ? links_.largest_capacity() : HUGE_VAL;
  double share_done_ = 0;
  bool guessing_ = false;
  std::atomic<bool> cancelled_ = false;
};

/// The network holds the flow meanwhile, which leaves its memory to the cuts' own arrays.
bool cut_in_network(const CutsTask& task, const Vector* guess, Vector& x, Vector& flow) {
  const Links& links = task.links;
  Arena arena(std::size_t{tuning::cuts::network_bytes_per_link} * links.count() +
              std::size_t{tuning::cuts::network_bytes_per_node} * links.nodes());
  FlowNetwork network(links, flow, guess, arena.memory());
  flow.resize(0);
  std::vector<double> zero_share;
  const bool solved = Cuts(task, network, guess != nullptr).run(x, zero_share);
  flow.setZero(links.count());
  network.read_flow(links, flow);
  if (zero_share.empty()) return solved;
  links.for_each([&](int k, const Link& link) {
    if (link.grounded()) flow[k] = link.capacity * zero_share[link.from];
  });
  return solved;
}

}  // namespace

bool solve_by_cuts(const CutsTask& task, Vector& x, Vector& flow) {
  const bool grounded = task.links.any_grounded();
  const std::optional<Vector> levels = grounded ? std::nullopt : find_rough_flow(task, x, flow);
  const Vector* guess = levels ? &*levels : task.warm && !grounded ? &x : nullptr;
  if (!cut_in_network(task, guess, x, flow)) return false;
  fill_gaps(task.loss, task.links, flow, x);
  return true;
}

}  // namespace gsom
