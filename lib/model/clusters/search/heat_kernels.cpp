#include "model/clusters/search/heat_kernels.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace gsom::clusters {
namespace {

using Heat = std::vector<std::pair<int, float>>;

/// One step of the heat equation. The hottest come first, and only those are kept. `gathered` has a
/// zero for each area, before and after.
Heat diffused(const Graph& graph, const Heat& heat, std::vector<float>& gathered) {
  Heat next;
  const auto give = [&](int area, float amount) {
    if (gathered[area] == 0) next.emplace_back(area, 0);
    gathered[area] += amount;
  };
  for (const auto& [area, amount] : heat) {
    float kept = amount;
    for (const int other : graph.neighbours(area)) {
      const auto links = std::max(graph.neighbours(area).size(), graph.neighbours(other).size());
      const float passed = amount / static_cast<float>(2 * links);
      give(other, passed);
      kept -= passed;
    }
    give(area, kept);
  }
  for (auto& [area, amount] : next) amount = std::exchange(gathered[area], 0);
  std::ranges::stable_sort(next, std::greater{}, &Heat::value_type::second);
  next.resize(std::min<std::size_t>(next.size(), tuning::heat::most_areas));
  const float peak = next[0].second;
  for (auto& entry : next) entry.second /= peak;
  return next;
}

}  // namespace

HeatKernels::HeatKernels(const Graph& graph) {
  std::vector<float> gathered(graph.nodes());
  const auto is_faint = [](const auto& entry) { return entry.second < tuning::heat::faintest; };
  for (int centre = 0; centre < graph.nodes(); ++centre) {
    Heat heat{{centre, 1}};
    int step = 0;
    for (const int steps : tuning::heat::steps) {
      for (; step < steps; ++step) heat = diffused(graph, heat, gathered);
      Kernel kernel(heat.begin(), std::ranges::find_if(heat, is_faint));
      if (kernel.size() > 1) kernels_.push_back(std::move(kernel));
    }
  }
}

void HeatKernels::weigh(const Maps& maps, Field& evidence) const {
  const WindowScale& scale = maps.scale;
  for (const Kernel& kernel : kernels_) {
    Lane sum = Lane::Zero();
    double expected = 0, squares = 0, share = 0, size = 0;
    bool free = true;
    for (const auto& [area, heat] : kernel) {
      sum += heat * maps.excess[area];
      expected += heat * scale.expected[area];
      squares += heat * heat * scale.expected[area];
      share += heat * scale.share[area];
      size += heat;
      free = free && maps.free[area] != 0;
    }
    if (!free || share > scale.most_share) continue;
    const Tilt tilt =
        scale.tilt(squares - expected * expected / scale.total, static_cast<int>(size));
    const Lane ratio = tuning::heat::weight * bounded_exp(tilt.slope * sum - tilt.offset);
    for (const auto& [area, heat] : kernel) evidence[area] += heat * ratio;
  }
}

}  // namespace gsom::clusters
