#include "model/clusters/search/nested_windows.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace gsom::clusters {
namespace {

/// Calls add(area, expected so far, areas so far) while the window is allowed.
template <class Add>
void grow_window(const Nest& nest, const WindowScale& scale, const std::vector<char>& free,
                 const Add& add) {
  double expected = 0, share = 0;
  int size = 0;
  for (const int area : nest.areas) {
    share += scale.share[area];
    if (share > scale.most_share || free[area] == 0) return;
    expected += scale.expected[area];
    add(area, expected, ++size);
  }
}

bool is_one_piece(const Graph& graph, std::span<const int> window) {
  std::vector<int> areas(window.begin(), window.end());
  // Those before `reached` are joined to the first.
  auto reached = areas.begin() + 1;
  for (auto from = areas.begin(); from != reached; ++from) {
    for (const int next : graph.neighbours(*from)) {
      if (const auto found = std::find(reached, areas.end(), next); found != areas.end())
        std::iter_swap(reached++, found);
    }
  }
  return reached == areas.end();
}

}  // namespace

void NestedWindows::weigh(const Maps& maps, Field& evidence) const {
  const WindowScale& scale = maps.scale;
  std::vector<std::pair<int, double>> windows;  // Their sizes and expected counts.
  std::vector<std::pair<int, Lane>> ratios;     // With their sizes, if they add any evidence.
  for (const Nest& nest : nests_) {
    windows.clear();
    int next_size = rules_.fewest;
    grow_window(nest, scale, maps.free, [&](int, double expected, int size) {
      if (size < next_size || !nest.ends_at(size - 1)) return;
      windows.emplace_back(size, expected);
      next_size = std::max(size + 1, static_cast<int>(std::lround(size * rules_.growth)));
    });

    ratios.clear();
    Lane sum = Lane::Zero();
    int place = 0;
    for (const auto& [size, expected] : windows) {
      for (; place < size; ++place) sum += maps.excess[nest.areas[place]];
      const Tilt tilt = scale.tilt(scale.plain_variance(expected), size);
      const Lane logarithm = tilt.slope * sum - tilt.offset;
      if (logarithm.maxCoeff() < rules_.faintest) continue;
      // A large circle stands for those around the centres that have none.
      const float weight =
          nest.weight * std::max(1.0F, static_cast<float>(size) / tuning::circles::reach);
      ratios.emplace_back(size, weight * bounded_exp(logarithm));
      // Each map is held to the same floor, whichever others it is searched with.
      ratios.back().second *= (logarithm >= rules_.faintest).cast<float>();
    }

    // From the outside in, since each area is in all the windows beyond it.
    sum.setZero();
    for (int window = std::ssize(ratios) - 1; window >= 0; --window) {
      sum += ratios[window].second;
      const int inner = window > 0 ? ratios[window - 1].first : 0;
      for (place = inner; place < ratios[window].first; ++place) evidence[nest.areas[place]] += sum;
    }
  }
}

Outline NestedWindows::outline(const AnchoredMap& map) const {
  const double price = rules_.outline_price;
  Outline best;
  for (const Nest& nest : nests_) {
    double excess = 0;
    bool anchored = false;
    int best_size = 0;
    grow_window(nest, map.scale, map.free, [&](int area, double expected, int size) {
      excess += map.excess[area];
      anchored = anchored || map.anchors[area] != 0;
      if (!anchored || !nest.ends_at(size - 1) ||
          excess * excess <= (best.merit + price) * map.scale.variance(expected, size))
        return;
      const double score = map.scale.score(excess, expected, size);
      if (score <= 0 || score - price <= best.merit) return;
      if (rules_.joined_by != nullptr &&
          !is_one_piece(*rules_.joined_by, std::span(nest.areas).first(size)))
        return;
      best.merit = score - price;
      best_size = size;
    });
    if (best_size > 0) best.areas.assign(nest.areas.begin(), nest.areas.begin() + best_size);
  }
  return best;
}

Lane NestedWindows::highest_scores(const Maps& maps) const {
  const WindowScale& scale = maps.scale;
  const auto sign = static_cast<float>(scale.sign);
  Lane best = Lane::Zero(), root_of_best = Lane::Zero();
  for (const Nest& nest : nests_) {
    Lane sum = Lane::Zero();
    grow_window(nest, scale, maps.free, [&](int area, double expected, int size) {
      sum += maps.excess[area];
      if (!nest.ends_at(size - 1)) return;
      const Lane margin =
          sign * sum - root_of_best * static_cast<float>(std::sqrt(scale.variance(expected, size)));
      if (!(margin.maxCoeff() > 0)) return;
      for (int map = 0; map < maps_at_once; ++map) {
        if (margin[map] <= 0) continue;
        best[map] = std::max(best[map], static_cast<float>(scale.score(sum[map], expected, size)));
        root_of_best[map] = std::sqrt(best[map]);
      }
    });
  }
  return best;
}

}  // namespace gsom::clusters
