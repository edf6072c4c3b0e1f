// Two stores for the corners of rising, piecewise linear functions. Each function is a `Set` of
// knots, which are taken from either end.
#pragma once

#include <array>
#include <memory>
#include <utility>
#include <vector>

namespace gsom::trees {

/// What the function gains at a position, going upwards.
struct Knot {
  double position, slope, jump;
};

enum End { lower, upper };

/// For paths that are taken one at a time from end to end. Only one function is then alive, and
/// knots arrive only at its ends, so that each operation takes constant time.
class KnotQueue {
 public:
  struct Set {};

  explicit KnotQueue(int nodes)
      : room_(std::make_unique_for_overwrite<Knot[]>(2 * static_cast<std::size_t>(nodes) + 2)),
        first_(room_.get() + nodes + 1),
        last_(first_) {}

  Set of(int /*node*/) const { return {}; }
  template <End From>
  const Knot* end(Set /*set*/) const {
    return first_ == last_ ? nullptr : From == lower ? first_ : last_ - 1;
  }
  template <End From>
  void pop(Set /*set*/) {
    From == lower ? ++first_ : --last_;
  }
  template <End To>
  void push(Set /*set*/, const Knot& knot) {
    *(To == lower ? --first_ : last_++) = knot;
  }
  void hand_on(Set /*set*/, int /*parent*/) {}
  void drop(Set /*set*/) { last_ = first_; }

 private:
  std::unique_ptr<Knot[]> room_;
  Knot *first_, *last_;
};

/// For any tree. Each set is two pairing heaps, one for each end, so that sets merge in constant
/// time. A knot that one heap has given up stays in the other until it comes to the top.
class KnotHeaps {
 public:
  using Set = int;

  explicit KnotHeaps(int nodes) : tops_(nodes, {none, none}) {
    entries_.reserve(3 * static_cast<std::size_t>(nodes));
  }

  Set of(int node) const { return node; }
  template <End From>
  const Knot* end(Set set) {
    int& top = tops_[set][From];
    while (top != none && entries_[top].taken) top = without_top<From>(top);
    return top == none ? nullptr : &entries_[top].knot;
  }
  template <End From>
  void pop(Set set) {
    entries_[tops_[set][From]].taken = true;
  }
  /// The knot may lie anywhere.
  template <End>
  void push(Set set, const Knot& knot) {
    const int entry = static_cast<int>(entries_.size());
    entries_.push_back({knot});
    add(set, {entry, entry});
  }
  void hand_on(Set set, int parent) { add(parent, tops_[set]); }
  void drop(Set /*set*/) {}

 private:
  static constexpr int none = -1;
  struct Entry {
    Knot knot;
    std::array<int, 2> child{none, none}, sibling{none, none};
    bool taken = false;
  };

  void add(Set set, std::array<int, 2> tops) {
    tops_[set] = {meld<lower>(tops_[set][lower], tops[lower]),
                  meld<upper>(tops_[set][upper], tops[upper])};
  }
  /// Of two at one position, the second comes first.
  template <End From>
  int meld(int a, int b) {
    if (a == none || b == none) return a == none ? b : a;
    const double first = entries_[a].knot.position, second = entries_[b].knot.position;
    if (From == lower ? second <= first : second >= first) std::swap(a, b);
    entries_[b].sibling[From] = std::exchange(entries_[a].child[From], b);
    return a;
  }
  /// Melds the children in pairs, and then the pairs from the last to the first.
  template <End From>
  int without_top(int top) {
    const auto take = [&](int& list) {
      return list == none ? none : std::exchange(list, entries_[list].sibling[From]);
    };
    int pairs = none, whole = none;
    for (int children = entries_[top].child[From]; children != none;) {
      const int first = take(children), pair = meld<From>(first, take(children));
      entries_[pair].sibling[From] = std::exchange(pairs, pair);
    }
    while (pairs != none) whole = meld<From>(whole, take(pairs));
    return whole;
  }

  std::vector<Entry> entries_;
  std::vector<std::array<int, 2>> tops_;
};

}  // namespace gsom::trees
