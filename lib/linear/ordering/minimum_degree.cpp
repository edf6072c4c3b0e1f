#include "linear/ordering/minimum_degree.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>

namespace gsom {
namespace {

/// Unknowns by their degree. Each degree has a ring of them, which passes through an entry of its
/// own, so that adding and removing have no special cases.
class DegreeRings {
 public:
  explicit DegreeRings(int size) : size_(size), links_(2 * static_cast<std::size_t>(size)) {
    for (int head = size; head < 2 * size; ++head) links_[head] = {head, head};
  }

  void add(int unknown, int degree) {
    const int head = size_ + degree, next = links_[head].next;
    links_[unknown] = {head, next};
    links_[next].previous = links_[head].next = unknown;
    least_ = std::min(least_, degree);
  }
  void remove(int unknown) {
    const auto [previous, next] = links_[unknown];
    links_[previous].next = next;
    links_[next].previous = previous;
  }
  /// Of those with the least degree, the last that was added.
  int take_least() {
    while (links_[size_ + least_].next == size_ + least_) ++least_;
    const int unknown = links_[size_ + least_].next;
    remove(unknown);
    return unknown;
  }

 private:
  struct Link {
    int previous, next;
  };

  int size_, least_ = 0;
  std::vector<Link> links_;
};

/// The graph that is left during an elimination. Eliminating a pivot links all its neighbours, its
/// "front", to one another, so the pivot stays on as a clique that stands for those links. Unknowns
/// with the same neighbours, "twins", are merged into one of greater weight.
///
/// Loops over lists write every entry and advance only past those they keep, which needs no branch.
class QuotientGraph {
 public:
  explicit QuotientGraph(Neighbours graph)
      : left_(static_cast<int>(graph.starts.size()) - 1),
        lists_(std::move(graph.lists)),
        nodes_(left_),
        outside_(left_),
        next_twin_(left_),
        front_(left_ + 1),
        met_cliques_(left_ + 1),
        rings_(left_) {
    const double most_neighbours = crowd_among(left_);
    for (int i = 0; i < std::ssize(nodes_); ++i) {
      const int degree = graph.starts[i + 1] - graph.starts[i];
      nodes_[i] = {.start = graph.starts[i], .length = degree, .degree = degree};
      next_twin_[i] = i;
      if (degree > most_neighbours) {
        crowded_.push_back(i);
        --left_;
      } else {
        outside_[i] = 1;
        rings_.add(i, degree);
      }
    }
  }

  Elimination eliminate() && {
    Elimination result{{}, {0}, static_cast<double>(lists_.size()) / 2 + std::ssize(nodes_)};
    result.order.reserve(nodes_.size());
    const auto end_block = [&](double below) {
      const int end = static_cast<int>(result.order.size());
      for (int step = result.block_starts.back(); step < end; ++step, ++below)
        result.flops += below * (below + 1);
      result.block_starts.push_back(end);
    };
    while (left_ > 0) {
      const int pivot = rings_.take_least();
      gather_front(pivot);
      measure_cliques();
      shorten_lists(pivot);
      keep_as_clique(pivot);
      result.order.push_back(pivot);
      for (int i = next_twin_[pivot]; i != pivot; i = next_twin_[i]) result.order.push_back(i);
      end_block(nodes_[pivot].weight + static_cast<double>(crowded_.size()));
    }
    result.order.insert(result.order.end(), crowded_.begin(), crowded_.end());
    if (!crowded_.empty()) end_block(0);
    return result;
  }

 private:
  /// An unknown lists other unknowns and then its cliques, in lists_. A clique lists its members,
  /// in members_.
  struct Node {
    std::ptrdiff_t start = 0;
    int length = 0, cliques = 0;
    int weight = 1;  ///< How many unknowns it stands for, or holds as a clique.
    int degree = 0;  ///< No less than the weight of its neighbours.
  };

  std::span<int> list_of(const Node& node) {
    return {lists_.data() + node.start, static_cast<std::size_t>(node.length)};
  }
  std::span<const int> front() const { return std::span(front_).first(front_size_); }

  /// The pivot's cliques lie within its front, and are no longer needed.
  void gather_front(int pivot) {
    int* const front = front_.data();
    int* const outside = outside_.data();
    int size = 0;
    const auto include = [&](std::span<const int> unknowns) {
      for (const int i : unknowns) {
        front[size] = i;
        size += static_cast<int>(std::exchange(outside[i], 0) > 0);
      }
    };
    const Node& node = nodes_[pivot];
    const std::span<const int> list = list_of(node);
    outside[pivot] = 0;
    left_ -= node.weight;
    for (int at = node.length - 1; at >= node.length - node.cliques; --at) {
      Node& clique = nodes_[list[at]];
      include(std::span(members_).subspan(clique.start, clique.length));
      clique.weight = outside[list[at]] = 0;
    }
    include(list.first(node.length - node.cliques));
    front_size_ = size;
    for (const int i : this->front()) {
      const std::span<const int> needed_soon = list_of(nodes_[i]);
      __builtin_prefetch(needed_soon.data());
      __builtin_prefetch(needed_soon.data() + needed_soon.size() - 1);
    }
  }

  /// Takes the front's unknowns out of the rings, and their weights out of their cliques'.
  void measure_cliques() {
    int met = 0;
    for (const int i : front()) {
      rings_.remove(i);
      const Node node = nodes_[i];
      for (const int clique : list_of(node).last(node.cliques)) {
        const int size = outside_[clique];
        met_cliques_[met] = clique;
        met += static_cast<int>(size == nodes_[clique].weight) & static_cast<int>(size > 0);
        outside_[clique] = std::max(size - node.weight, 0);
      }
    }
    met_count_ = met;
  }

  /// Drops from a list what lies within the front, and adds the pivot as a clique. That always
  /// fits, since the pivot or one of its cliques is dropped. Returns the weight of what is kept.
  int shorten_list(Node& node, int pivot) {
    const std::span<int> list = list_of(node);
    const int* const outside = outside_.data();
    int length = 0;
    std::int64_t weight = 0;
    const auto keep_outside = [&](std::span<const int> others) {
      for (const int other : others) {
        const int size = outside[other];
        list[length] = other;
        length += static_cast<int>(size > 0);
        weight += size;
      }
      return length;
    };
    const int unknowns = keep_outside(list.first(node.length - node.cliques));
    keep_outside(list.last(node.cliques));
    list[length] = pivot;
    node.length = length + 1;
    node.cliques = node.length - unknowns;
    return static_cast<int>(std::min<std::int64_t>(weight, std::ssize(nodes_)));
  }

  /// The place in by_list_ of an unknown with the same list, or else a free one.
  int& place_of_twin(const Node& node, int outside_weight) {
    constexpr std::uint64_t scatter = 0x9E3779B97F4A7C15;  // 2⁶⁴ over the golden ratio.
    const std::span<const int> list = list_of(node);
    std::uint64_t hash = 0;
    for (const int part : {outside_weight, list.front(), list[node.length - 2]})
      hash = (hash + part) * scatter;
    for (hash >>= 32;; ++hash) {
      int& held = by_list_[hash & (by_list_.size() - 1)];
      if (held < 0 || std::ranges::equal(list_of(nodes_[held]), list)) return held;
    }
  }

  /// Leaves in the front one of each set of twins, but none of the pivot's, which go with it.
  void shorten_lists(int pivot) {
    constexpr std::size_t places_for_each = 8;
    by_list_.assign(std::bit_ceil(places_for_each * front_size_), -1);
    int kept = 0, front_weight = 0;
    for (const int i : front()) {
      Node& node = nodes_[i];
      const int outside_weight = shorten_list(node, pivot);
      if (outside_weight == 0) {
        left_ -= node.weight;
        std::swap(next_twin_[i], next_twin_[pivot]);
        continue;
      }
      front_weight += node.weight;
      node.degree = std::min(node.degree, outside_weight);
      if (int& twin = place_of_twin(node, outside_weight); twin >= 0) {
        nodes_[twin].weight += node.weight;
        std::swap(next_twin_[i], next_twin_[twin]);
      } else {
        twin = front_[kept++] = i;
      }
    }
    front_size_ = kept;
    nodes_[pivot].weight = front_weight;
  }

  void keep_as_clique(int pivot) {
    // A clique with nothing outside the front has been dropped from every list.
    for (const int clique : std::span(met_cliques_).first(met_count_))
      outside_[clique] = nodes_[clique].weight *= static_cast<int>(outside_[clique] > 0);
    Node& clique = nodes_[pivot];
    clique.start = std::ssize(members_);
    clique.length = front_size_;
    members_.insert(members_.end(), front_.begin(), front_.begin() + front_size_);
    outside_[pivot] = clique.weight;
    for (const int i : front()) {
      Node& node = nodes_[i];
      outside_[i] = node.weight;
      node.degree = std::min(node.degree + clique.weight, left_) - node.weight;
      rings_.add(i, node.degree);
    }
  }

  int left_;  ///< The weight that is still in the rings or the front.
  Eigen::VectorXi lists_;
  std::vector<Node> nodes_;
  /// How much of each node's weight lies outside the front. None, for one that is gone.
  std::vector<int> outside_;
  std::vector<int> next_twin_;  ///< Rings, so that a swap joins two.
  std::vector<int> front_, met_cliques_;
  int front_size_ = 0, met_count_ = 0;
  DegreeRings rings_;
  std::vector<int> members_, crowded_;
  std::vector<int> by_list_;  ///< A hash table of the front's unknowns.
};

}  // namespace

double crowd_among(int unknowns) {
  constexpr double always_few = 16, per_root_of_size = 10;
  return std::max(always_few, per_root_of_size * std::sqrt(unknowns));
}

Neighbours neighbours_in(const SparseMatrix& rows, const ColumnIndex& index) {
  const int size = static_cast<int>(rows.cols());
  const int *starts = rows.outerIndexPtr(), *columns = rows.innerIndexPtr();
  constexpr int usual_per_entry = 3;
  Neighbours found{Eigen::VectorXi(size + 1),
                   Eigen::VectorXi(usual_per_entry * rows.nonZeros() + size)};
  std::vector<int> seen_by(size, -1);
  int used = found.starts[0] = 0;
  for (int i = 0; i < size; ++i) {
    if (found.lists.size() - used < size) found.lists.conservativeResize(2 * found.lists.size());
    int* const lists = found.lists.data();
    seen_by[i] = i;
    for (const auto& entry : index[i]) {
      for (int at = starts[entry.row], end = starts[entry.row + 1]; at < end; ++at) {
        // Without a branch, which would often be mispredicted.
        const int other = lists[used] = columns[at];
        used += static_cast<int>(std::exchange(seen_by[other], i) != i);
      }
    }
    found.starts[i + 1] = used;
  }
  found.lists.conservativeResize(used);
  return found;
}

Elimination order_by_minimum_degree(Neighbours graph) {
  return QuotientGraph(std::move(graph)).eliminate();
}

}  // namespace gsom
