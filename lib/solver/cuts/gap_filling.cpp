#include "solver/cuts/gap_filling.hpp"

#include <algorithm>
#include <utility>

#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// The least that direction·x can be at each unobserved unknown; NaN where nothing bounds it.
/// A link whose flow is short of a bound forbids its difference to have that bound's sign.
Vector least_optimal(const Separable& loss, const Links& links, const Vector& flow, const Vector& x,
                     const std::vector<int>& near_gaps, double direction) {
  std::vector<std::pair<double, int>> bounds;
  std::vector<std::pair<int, int>> not_above;
  const auto order = [&](int low, int high) {
    if (high == Link::ground || loss.observed(high)) return;
    if (low != Link::ground && !loss.observed(low)) {
      not_above.emplace_back(low, high);
    } else {
      bounds.emplace_back(low == Link::ground ? 0 : direction * x[low], high);
    }
  };
  for (const int k : near_gaps) {
    const auto [first, second, capacity] = links[k];
    const double share = direction * flow[k] / capacity;
    if (share < 1 - tuning::cuts::full_margin) order(first, second);
    if (share > -1 + tuning::cuts::full_margin) order(second, first);
  }
  std::sort(bounds.begin(), bounds.end(), std::greater());
  std::sort(not_above.begin(), not_above.end());

  Vector least = Vector::Constant(loss.size(), std::nan(""));
  std::vector<int> waiting;
  for (const auto& [bound, start] : bounds) {
    for (waiting.push_back(start); !waiting.empty();) {
      const int node = waiting.back();
      waiting.pop_back();
      if (!std::isnan(least[node])) continue;
      least[node] = bound;
      auto link = std::lower_bound(not_above.begin(), not_above.end(), std::pair(node, 0));
      for (; link != not_above.end() && link->first == node; ++link)
        waiting.push_back(link->second);
    }
  }
  return least;
}

}  // namespace

void fill_gaps(const Separable& loss, const Links& links, const Vector& flow, Vector& x) {
  std::vector<char> missing(loss.size());
  for (int i = 0; i < loss.size(); ++i) missing[i] = static_cast<char>(!loss.observed(i));
  if (std::count(missing.begin(), missing.end(), 1) == 0) return;
  std::vector<int> near_gaps;
  links.for_each([&](int k, const Link& link) {
    if (missing[link.from] != 0 || (!link.grounded() && missing[link.to] != 0))
      near_gaps.push_back(k);
  });
  const Vector middle = (least_optimal(loss, links, flow, x, near_gaps, 1) -
                         least_optimal(loss, links, flow, x, near_gaps, -1)) /
                        2;
  x = middle.array().isNaN().select(x, middle);
}

}  // namespace gsom
