#include "model/clusters/search/search.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "model/clusters/search/chains.hpp"
#include "model/clusters/search/heat_kernels.hpp"
#include "model/clusters/search/level_sets.hpp"

namespace gsom::clusters {

Search::Search(const Graph& graph, const Points& places, ClusterShape shape, int threads)
    : threads_(threads) {
  const bool any = shape == ClusterShape::any;
  Nests nests =
      make_nests(graph, places, !any && graph.nodes() <= tuning::circles::all_up_to, any, threads);
  auto circles =
      std::make_unique<NestedWindows>(std::move(nests.circles), 1, tuning::circles::growth);
  if (!any) circles_alone_ = circles.get();
  families_.push_back(std::move(circles));
  if (!any) return;
  families_.push_back(std::make_unique<NestedWindows>(
      std::move(nests.ellipses), tuning::ellipses::fewest, tuning::ellipses::growth));
  families_.push_back(std::make_unique<HeatKernels>(graph));
  families_.push_back(std::make_unique<Chains>(graph));
  families_.push_back(std::make_unique<LevelSets>(graph));
}

Field Search::evidence_in(const Maps& maps) const {
  Field evidence(maps.excess.size(), Lane::Zero());
  if (!(maps.scale.total > 0)) return evidence;
  for (const auto& family : families_) family->weigh(maps, evidence);
  for (Lane& of_area : evidence) of_area = of_area.min(tuning::most_evidence);
  return evidence;
}

Lane Search::strengths(const Maps& maps) const {
  if (circles_alone_ != nullptr) return circles_alone_->highest_scores(maps);
  Lane highest = Lane::Zero();
  for (const Lane& of_area : evidence_in(maps)) highest = highest.max(of_area);
  return highest;
}

std::optional<Finding> Search::strongest(const std::vector<WindowScale>& scales,
                                         const std::vector<std::vector<double>>& excess,
                                         const std::vector<char>& free) const {
  const int runs = std::ssize(scales), kinds = std::ssize(families_);
  std::vector<std::vector<char>> anchors(runs, free);
  float peak = 0;
  if (circles_alone_ == nullptr) {
    std::vector<Field> evidence(runs);
    parallel_for(runs, threads_, [&](int run, int) {
      evidence[run] = evidence_in({scales[run], in_every_lane(excess[run]), free, 1});
    });
    // Only an area that departs in the way that is sought can be the heart of a cluster.
    const auto at = [&](int run, std::size_t area) {
      const bool fits = free[area] != 0 && scales[run].sign * excess[run][area] > 0 &&
                        scales[run].share[area] <= scales[run].most_share;
      return fits ? evidence[run][area][0] : -1;
    };
    for (int run = 0; run < runs; ++run) {
      for (std::size_t area = 0; area < free.size(); ++area) peak = std::max(peak, at(run, area));
    }
    for (int run = 0; run < runs; ++run) {
      for (std::size_t area = 0; area < free.size(); ++area)
        anchors[run][area] = static_cast<char>(at(run, area) == peak);
    }
  }

  std::vector<Outline> outlines(runs * kinds);
  parallel_for(runs * kinds, threads_, [&](int task, int) {
    const int run = task / kinds;
    if (scales[run].total > 0 && std::ranges::count(anchors[run], 1) > 0)
      outlines[task] = families_[task % kinds]->outline({scales[run], excess[run], free, anchors[run]});
  });
  const auto best = std::ranges::max_element(outlines, {}, &Outline::merit);
  if (best->areas.empty()) return std::nullopt;

  Finding found{std::move(best->areas), static_cast<int>(best - outlines.begin()) / kinds};
  std::ranges::sort(found.areas);
  double in_excess = 0, expected = 0;
  for (const int area : found.areas) {
    in_excess += excess[found.run][area];
    expected += scales[found.run].expected[area];
  }
  found.score = scales[found.run].score(in_excess, expected, std::ssize(found.areas));
  found.strength = circles_alone_ != nullptr ? found.score : peak;
  return found;
}

}  // namespace gsom::clusters
