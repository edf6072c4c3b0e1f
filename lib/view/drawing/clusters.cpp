#include "view/drawing/clusters.hpp"

#include <map>

#include "base/disjoint_sets.hpp"

namespace gsom::view {
namespace {

constexpr int most_cells = 64;
constexpr std::size_t most_insets = 6;
constexpr std::size_t fewest_areas_for_insets = 20;
constexpr double least_main_share = 0.8;
constexpr double least_enlargement = 1.3;

/// The box of the middle nine tenths of the areas, which outliers do not move.
Box core_box(const Cluster& all, const std::vector<Box>& boxes) {
  std::vector<double> x, y;
  for (const int area : all.members) {
    x.push_back(boxes[area].centre().x);
    y.push_back(boxes[area].centre().y);
  }
  std::ranges::sort(x);
  std::ranges::sort(y);
  const std::size_t low = x.size() / 20, high = x.size() - 1 - low;
  return {x[low], y[low], x[high], y[high]};
}

/// Groups the areas whose boxes fall in the same or touching cells of a coarse grid.
std::vector<Cluster> group_by_cells(const Cluster& all, const std::vector<Box>& boxes,
                                    double cell) {
  constexpr int side = most_cells + 2;
  std::vector<int> owner(side * side, -1);
  DisjointSets sets(static_cast<int>(boxes.size()));
  const auto column = [&](double x) { return static_cast<int>((x - all.box.left) / cell); };
  const auto row = [&](double y) { return static_cast<int>((y - all.box.bottom) / cell); };
  for (const int area : all.members)
    for (int r = row(boxes[area].bottom); r <= row(boxes[area].top) + 1; ++r)
      for (int c = column(boxes[area].left); c <= column(boxes[area].right) + 1; ++c) {
        int& first = owner[r * side + c];
        if (first < 0) first = area;
        sets.join(first, area);
      }

  std::map<int, Cluster> by_root;
  for (const int area : all.members) {
    Cluster& cluster = by_root[sets.find(area)];
    cluster.members.push_back(area);
    cluster.box.add(boxes[area]);
  }
  std::vector<Cluster> clusters;
  clusters.reserve(by_root.size());
  for (auto& [root, cluster] : by_root) clusters.push_back(std::move(cluster));
  std::ranges::stable_sort(clusters, std::greater{},
                           [](const Cluster& cluster) { return cluster.members.size(); });
  return clusters;
}

/// Merges into clusters[keeper] the later ones that lie within `reach` of it.
void absorb_near(std::vector<Cluster>& clusters, std::size_t keeper, double reach) {
  for (std::size_t other = keeper + 1; other < clusters.size(); ++other) {
    Cluster& kept = clusters[keeper];
    if (!kept.box.grown(reach).meets(clusters[other].box)) continue;
    kept.box.add(clusters[other].box);
    kept.members.insert(kept.members.end(), clusters[other].members.begin(),
                        clusters[other].members.end());
    clusters.erase(clusters.begin() + other);
    other = keeper;
  }
}

}  // namespace

std::vector<Cluster> find_clusters(const std::vector<Shape>& areas, bool degrees) {
  Cluster all;
  std::vector<Box> boxes;
  for (const Shape& shape : areas) {
    boxes.push_back(box_of(shape));
    if (boxes.back().empty()) continue;
    all.members.push_back(static_cast<int>(boxes.size()) - 1);
    all.box.add(boxes.back());
  }
  const double extent = all.box.longer_side();
  if (all.members.size() < fewest_areas_for_insets || !std::isnormal(extent)) return {all};

  const double cell = std::max(extent / most_cells, 0.05 * core_box(all, boxes).longer_side());
  std::vector<Cluster> clusters = group_by_cells(all, boxes, cell);
  const double size = clusters.front().box.longer_side();
  absorb_near(clusters, 0, 0.06 * size);
  for (std::size_t inset = 1; inset < clusters.size(); ++inset)
    absorb_near(clusters, inset, 0.2 * size);

  const Box& body = clusters.front().box;
  const double squeeze = degrees ? std::cos(body.centre().y * std::acos(-1) / 180) : 1;
  const auto span = [&](const Box& box) { return std::max(box.width() * squeeze, box.height()); };
  const bool worthwhile = clusters.size() <= most_insets + 1 &&
                          clusters[0].members.size() >= least_main_share * all.members.size() &&
                          span(body) > 0 && span(all.box) >= least_enlargement * span(body);
  return worthwhile ? clusters : std::vector{all};
}

}  // namespace gsom::view
