#include "solver/cuts/links.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace gsom {

Links::Links(std::vector<Link> pattern, int areas, int periods)
    : pattern_(std::move(pattern)), areas_(areas), periods_(periods) {
  double total = 0;
  for (Link& link : pattern_) {
    // A product of weights can overflow, and a fused link would then cost ∞·0.
    link.capacity = std::min(link.capacity, std::numeric_limits<double>::max());
    const int repeats = link.to < areas ? periods : periods - 1;
    within_period_ += static_cast<std::size_t>(link.to < areas);
    count_ += repeats;
    total += repeats * link.capacity;
    differences_ += link.grounded() ? 0 : repeats;
    largest_capacity_ = std::max(largest_capacity_, link.capacity);
  }
  mean_capacity_ = total / std::max(1, count_);
}

}  // namespace gsom
