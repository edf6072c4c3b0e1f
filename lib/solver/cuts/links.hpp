#pragma once

#include <span>
#include <vector>

#include "gsom/matrix.hpp"

namespace gsom {

/// The term capacity·|x[from] − x[to]| of a penalty. Its multiplier is a flow from `from` to `to`,
/// of at most the capacity either way.
struct Link {
  /// As `to`, it stands for the value 0.
  static constexpr int ground = -1;

  int from = 0, to = 0;
  double capacity = 0;

  bool grounded() const { return to == ground; }
  double difference(const Vector& x) const { return x[from] - (grounded() ? 0 : x[to]); }
};

/// A penalty that the cuts can solve. It keeps the links of one period, and repeats them in each of
/// the others, so that a long series needs no operator.
class Links {
 public:
  /// A link's `to` may lie in the next period. Those that do must come last, and the last period
  /// goes without them. Capacities must be positive.
  Links(std::vector<Link> pattern, int areas, int periods = 1);

  int count() const { return count_; }
  int nodes() const { return areas_ * periods_; }
  int areas() const { return areas_; }
  int periods() const { return periods_; }
  /// The links that start in one period, with their ends numbered as in the first.
  std::span<const Link> pattern(int period = 0) const {
    return std::span(pattern_).first(period + 1 < periods_ ? pattern_.size() : within_period_);
  }

  /// How many are not grounded.
  int differences() const { return differences_; }
  bool any_grounded() const { return differences_ < count_; }
  double largest_capacity() const { return largest_capacity_; }
  double mean_capacity() const { return mean_capacity_; }

  Link operator[](int k) const {
    const int size = static_cast<int>(pattern_.size());
    return k < size ? pattern_[k] : shifted(pattern_[k % size], k / size);
  }
  /// Calls visit(k, link) for each link in turn.
  template <class Visit>
  void for_each(Visit visit) const {
    for (int period = 0, k = 0; period < periods_; ++period) {
      for (const Link& link : pattern(period)) visit(k++, shifted(link, period));
    }
  }

 private:
  Link shifted(const Link& link, int period) const {
    const int shift = period * areas_;
    return {link.from + shift, link.grounded() ? Link::ground : link.to + shift, link.capacity};
  }

  std::vector<Link> pattern_;
  int areas_, periods_;
  std::size_t within_period_ = 0;
  int count_ = 0, differences_ = 0;
  double largest_capacity_ = 0, mean_capacity_ = 0;
};

}  // namespace gsom
