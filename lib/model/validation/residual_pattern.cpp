#include "model/validation/residual_pattern.hpp"

#include <cmath>

namespace gsom::validation {
namespace {

constexpr int most_links = 5;
/// In a dense graph nearly all areas are a few links apart. The search from one stops at this many.
constexpr std::size_t most_reached = 200;
constexpr double reach_of_band = 1.959964;

}  // namespace

ResidualPattern::ResidualPattern(const Graph& graph) : rings_(most_links) {
  std::vector<int> seen_from(graph.nodes(), -1), reached;
  for (int start = 0; start < graph.nodes(); ++start) {
    reached = {start};
    seen_from[start] = start;
    std::size_t next = 0;
    for (Ring& ring : rings_) {
      if (reached.size() > most_reached) break;
      for (const std::size_t end = reached.size(); next < end; ++next) {
        for (const int other : graph.neighbours(reached[next])) {
          if (seen_from[other] == start) continue;
          seen_from[other] = start;
          reached.push_back(other);
          if (other > start) ring.pairs.push_back({start, other});
        }
      }
    }
  }
}

void ResidualPattern::add(std::span<const double> residuals) {
  double count = 0, mean = 0, squares = 0;
  for (const double residual : residuals) {
    if (!std::isnan(residual)) mean += (residual - mean) / ++count;
  }
  if (count < 2) return;
  for (const double residual : residuals)
    squares += std::isnan(residual) ? 0 : std::pow(residual - mean, 2);
  squares_ += squares;
  residuals_ += count;
  for (Ring& ring : rings_) {
    for (const auto [one, other] : ring.pairs) {
      const double product = (residuals[one] - mean) * (residuals[other] - mean);
      if (std::isnan(product)) continue;
      ++ring.counted;
      ring.products += product;
      ring.squared_products += product * product;
      // Taking off their mean sets any two a little against each other.
      ring.by_chance -= squares / count / (count - 1);
    }
  }
}

std::vector<Lag> ResidualPattern::lags() const {
  std::vector<Lag> lags;
  for (int links = 1; links <= most_links; ++links) {
    const Ring& ring = rings_[links - 1];
    if (ring.counted == 0 || squares_ == 0) continue;
    const double unit = ring.counted * squares_ / residuals_;
    const double margin = reach_of_band * std::sqrt(ring.squared_products);
    lags.push_back({links, ring.products / unit, (ring.by_chance - margin) / unit,
                    (ring.by_chance + margin) / unit});
  }
  return lags;
}

}  // namespace gsom::validation
