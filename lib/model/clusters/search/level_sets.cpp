#include "model/clusters/search/level_sets.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace gsom::clusters {
namespace {

/// The order-1 fit of many maps at once, by coordinate ascent on its dual: cases flow along each
/// link, up to β of them, until the risks at its ends agree. The Poisson fit is the same as this
/// weighted least-squares one. A set number of sweeps will do, as only the areas' order is used.
class FlowFit {
 public:
  /// Risks are above 1 by so many standard deviations of an average area's, towards those sought.
  FlowFit(const Graph& graph, const Maps& maps)
      : graph_(graph), flows_(graph.edges().size(), Lane::Zero()) {
    constexpr double lightest = 1e-3;
    const double average = maps.scale.total / graph.nodes();
    for (int area = 0; area < graph.nodes(); ++area) {
      lightness_.push_back(1 / std::max(maps.scale.expected[area] / average, lightest));
      const double unit = maps.free[area] * maps.scale.sign * lightness_[area] / std::sqrt(average);
      risks_.emplace_back(static_cast<float>(unit) * maps.excess[area]);
    }
  }

  const Field& fit(const Lane& beta, int sweeps) {
    const std::vector<Edge>& edges = graph_.edges();
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      for (std::size_t link = 0; link < edges.size(); ++link) {
        const auto [from, to] = edges[link];
        const float stiffness = 1 / (lightness_[from] + lightness_[to]);
        const Lane flow =
            (flows_[link] + stiffness * (risks_[from] - risks_[to])).min(beta).max(-beta);
        const Lane change = flow - flows_[link];
        flows_[link] = flow;
        risks_[from] -= lightness_[from] * change;
        risks_[to] += lightness_[to] * change;
      }
    }
    return risks_;
  }

 private:
  const Graph& graph_;
  std::vector<float> lightness_;
  Field risks_, flows_;
};

/// Adds areas from the highest risk down, and keeps the best connected piece that ever forms.
class Flood {
 public:
  struct Rules {
    float lowest_level;
    int most_areas;
    double link_price;
    const std::vector<char>& anchors;
  };

  Flood(const Graph& graph, const Maps& maps, const Rules& rules)
      : graph_(graph),
        maps_(maps),
        rules_(rules),
        parent_(graph.nodes(), dry),
        next_(graph.nodes()),
        pieces_(graph.nodes()) {}

  Outline best_piece(const Field& risks, int map) {
    order_.clear();
    for (int area = 0; area < graph_.nodes(); ++area) {
      if (risks[area][map] > rules_.lowest_level && maps_.free[area] != 0)
        order_.emplace_back(risks[area][map], area);
    }
    std::ranges::sort(order_, std::greater{});

    const WindowScale& scale = maps_.scale;
    Outline best;
    int first = 0, size = 0;
    for (const auto& [risk, area] : order_) {
      const int head = add(area, map);
      const Piece& piece = pieces_[head];
      if (!piece.anchored || piece.size > rules_.most_areas || piece.share > scale.most_share)
        continue;
      const double price = rules_.link_price * piece.boundary;
      if (piece.excess * piece.excess <=
          (best.merit + price) * scale.variance(piece.expected, piece.size))
        continue;
      const double score = scale.score(piece.excess, piece.expected, piece.size);
      if (score <= 0 || score - price <= best.merit) continue;
      best.merit = score - price;
      first = head;
      size = piece.size;
    }
    for (int area = first; size-- > 0; area = next_[area]) best.areas.push_back(area);
    for (const auto& [risk, area] : order_) parent_[area] = dry;
    return best;
  }

 private:
  static constexpr int dry = -1;

  /// Its areas are a list that runs from its head to `last`. Lists are only ever joined end to end,
  /// so any piece that there has been can still be read from its head.
  struct Piece {
    double excess, expected, share;
    int size, boundary, last;
    bool anchored;
  };

  int head_of(int area) {
    while (parent_[area] != area) area = parent_[area] = parent_[parent_[area]];
    return area;
  }

  /// Returns the head of the piece that the area is now in.
  int add(int area, int map) {
    const auto neighbours = graph_.neighbours(area);
    int head = parent_[area] = area;
    pieces_[area] = {maps_.excess[area][map],
                     maps_.scale.expected[area],
                     maps_.scale.share[area],
                     1,
                     static_cast<int>(neighbours.size()),
                     area,
                     rules_.anchors[area] != 0};
    for (const int neighbour : neighbours) {
      if (parent_[neighbour] == dry) continue;
      if (int other = head_of(neighbour); other != head) {
        if (pieces_[other].size > pieces_[head].size) std::swap(head, other);
        const Piece a = pieces_[head], b = pieces_[other];
        parent_[other] = head;
        next_[a.last] = other;
        pieces_[head] = {a.excess + b.excess,     a.expected + b.expected, a.share + b.share,
                         a.size + b.size,         a.boundary + b.boundary, b.last,
                         a.anchored || b.anchored};
      }
      pieces_[head].boundary -= 2;
    }
    return head;
  }

  const Graph& graph_;
  const Maps& maps_;
  Rules rules_;
  std::vector<std::pair<float, int>> order_;
  std::vector<int> parent_, next_;
  std::vector<Piece> pieces_;
};

}  // namespace

void LevelSets::weigh(const Maps& maps, Field& evidence) const {
  using namespace tuning::level_sets;
  FlowFit fit(graph_, maps);
  Flood flood(graph_, maps, {lowest_level, most_areas, link_price, maps.free});
  for (const float beta : betas) {
    const Field& risks = fit.fit(Lane::Constant(beta), sweeps);
    for (int map = 0; map < maps.count; ++map) {
      const auto [areas, merit] = flood.best_piece(risks, map);
      double excess = 0, expected = 0;
      for (const int area : areas) {
        excess += maps.excess[area][map];
        expected += maps.scale.expected[area];
      }
      const double logarithm = merit - maps.scale.overstated(excess, expected, std::ssize(areas));
      const float ratio = weight * std::exp(std::min<float>(logarithm, tuning::most_log_evidence));
      for (const int area : areas) evidence[area][map] += ratio;
    }
  }
}

Outline LevelSets::outline(const AnchoredMap& map) const {
  using namespace tuning::level_sets;
  // The one map is in every lane, and each lane has its own β.
  const Field copies = in_every_lane(map.excess);
  const Maps maps{map.scale, copies, map.free, outline_betas};
  Lane beta = Lane::Constant(first_outline_beta);
  for (int lane = 1; lane < maps.count; ++lane) beta[lane] = beta[lane - 1] * outline_beta_step;
  FlowFit fit(graph_, maps);
  const Field& risks = fit.fit(beta, outline_sweeps);
  Flood flood(graph_, maps, {0, graph_.nodes(), outline_link_price, map.anchors});
  Outline best;
  for (int lane = 0; lane < maps.count; ++lane) {
    if (Outline found = flood.best_piece(risks, lane); found.merit > best.merit)
      best = std::move(found);
  }
  return best;
}

}  // namespace gsom::clusters
