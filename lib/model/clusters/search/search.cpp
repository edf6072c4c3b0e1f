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
  auto circles = std::make_unique<NestedWindows>(std::move(nests.circles),
                                                 NestedWindows::Rules{1, tuning::circles::growth});
  if (!any) circles_alone_ = circles.get();
  families_.push_back(std::move(circles));
  if (!any) return;
  // A long ellipse can reach across a bay, and join places that have nothing to do with each other.
  const NestedWindows::Rules for_ellipses{tuning::ellipses::fewest, tuning::ellipses::growth,
                                          tuning::ellipses::faintest,
                                          tuning::ellipses::outline_price, &graph};
  families_.push_back(std::make_unique<NestedWindows>(std::move(nests.ellipses), for_ellipses));
  families_.push_back(std::make_unique<HeatKernels>(graph));
  families_.push_back(std::make_unique<Chains>(graph));
  families_.push_back(std::make_unique<LevelSets>(graph));
}

Field Search::evidence_in(const Maps& maps) const {
  Field evidence(maps.excess.size(), Lane::Zero());
  if (!(maps.scale.total > 0)) return evidence;
  for (const auto& family : families_) family->weigh(maps, evidence);
  // The heart of a cluster is an area that would be allowed as a cluster by itself.
  const auto sign = static_cast<float>(maps.scale.sign);
  for (std::size_t area = 0; area < evidence.size(); ++area) {
    const bool allowed = maps.free[area] != 0 && maps.scale.share[area] <= maps.scale.most_share;
    evidence[area] = (sign * maps.excess[area] > 0)
                         .select(evidence[area].min(allowed ? tuning::most_evidence : 0), 0);
  }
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
    for (const Field& of_run : evidence) {
      for (const Lane& of_area : of_run) peak = std::max(peak, of_area[0]);
    }
    for (int run = 0; run < runs; ++run) {
      for (std::size_t area = 0; area < free.size(); ++area)
        anchors[run][area] = static_cast<char>(evidence[run][area][0] == peak);
    }
  }

  std::vector<Outline> outlines(runs * kinds);
  parallel_for(runs * kinds, threads_, [&](int task, int) {
    const int run = task / kinds;
    if (scales[run].total > 0 && std::ranges::count(anchors[run], 1) > 0)
      outlines[task] =
          families_[task % kinds]->outline({scales[run], excess[run], free, anchors[run]});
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
