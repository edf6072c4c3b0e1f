#include "model/clusters/search/chains.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gsom::clusters {
namespace {

/// The number of links from the area of each component whose `remoteness` is highest.
std::vector<double> links_from_remotest(const Graph& graph, const std::vector<double>& remoteness) {
  std::vector<int> queue(graph.components(), -1);
  for (int area = 0; area < graph.nodes(); ++area) {
    int& corner = queue[graph.component_of()[area]];
    if (corner < 0 || remoteness[area] > remoteness[corner]) corner = area;
  }
  std::vector<double> links(graph.nodes(), -1);
  for (const int corner : queue) links[corner] = 0;
  for (std::size_t first = 0; first < queue.size(); ++first) {
    for (const int next : graph.neighbours(queue[first])) {
      if (links[next] >= 0) continue;
      links[next] = links[queue[first]] + 1;
      queue.push_back(next);
    }
  }
  return links;
}

/// Averaging over neighbours orders the areas that are the same number of links away.
std::vector<double> evened_out(const Graph& graph, const std::vector<double>& links) {
  std::vector<double> means = links;
  for (int area = 0; area < graph.nodes(); ++area) {
    for (const int other : graph.neighbours(area)) means[area] += links[other];
    means[area] /= static_cast<double>(graph.neighbours(area).size() + 1);
  }
  return means;
}

}  // namespace

Chains::Chains(const Graph& graph) {
  const int areas = graph.nodes();
  std::vector<double> remoteness = links_from_remotest(graph, std::vector<double>(areas));
  for (int turn = 0; turn < tuning::chains::directions; ++turn) {
    const std::vector<double> links = links_from_remotest(graph, remoteness);
    for (int area = 0; area < areas; ++area)
      remoteness[area] = turn == 0 ? links[area] : std::min(remoteness[area], links[area]);

    const std::vector<double> height = evened_out(graph, links);
    const auto rank = [&](int area) { return std::pair(height[area], area); };
    auto& [order, onwards] = directions_.emplace_back();
    order.resize(areas);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, rank);
    onwards.resize(areas);
    for (const auto [from, to] : graph.edges())
      rank(from) < rank(to) ? onwards[from].push_back(to) : onwards[to].push_back(from);
  }
}

void Chains::weigh(const Maps& maps, Field& evidence) const {
  const WindowScale& scale = maps.scale;
  const int areas = std::ssize(evidence);
  // Few chains of this mean length are larger than a cluster may be.
  constexpr double lengths_in_largest = 4, shortest = 2;
  const double length =
      std::min(tuning::chains::length, scale.most_share * areas / lengths_in_largest);
  if (length < shortest) return;
  const auto stop = static_cast<float>(1 / length);
  // A product of two of these is still a number in single precision.
  constexpr float most = 1e15F, least = 1e-12F;

  const double typical = length * scale.total / areas;
  const Tilt tilt = scale.tilt(typical, static_cast<int>(length));
  Field ratios(areas), arriving(areas), leaving(areas);
  for (int area = 0; area < areas; ++area) {
    const auto offset = static_cast<float>(tilt.offset * scale.expected[area] / typical);
    ratios[area] = bounded_exp(tilt.slope * maps.excess[area] - offset).min(most);
    if (maps.free[area] == 0 || scale.share[area] > scale.most_share) ratios[area].setZero();
  }

  // A chain starts anywhere, and at each area stops or steps to one of the neighbours onwards.
  for (const auto& [order, onwards] : directions_) {
    const auto step_from = [&, &onwards = onwards](int area) {
      return (1 - stop) / static_cast<float>(std::max<std::size_t>(onwards[area].size(), 1));
    };
    std::ranges::fill(arriving, Lane::Ones());
    for (const int area : order) {
      const Lane passed = (step_from(area) * arriving[area] * ratios[area]).min(most);
      for (const int next : onwards[area]) arriving[next] += passed;
    }
    for (auto area = order.rbegin(); area != order.rend(); ++area) {
      Lane beyond = Lane::Zero();
      for (const int next : onwards[*area]) beyond += leaving[next];
      leaving[*area] = (ratios[*area] * (stop + step_from(*area) * beyond)).min(most).max(least);
      evidence[*area] += tuning::chains::weight * arriving[*area] * leaving[*area];
    }
  }
}

}  // namespace gsom::clusters
