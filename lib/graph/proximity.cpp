#include "gsom/proximity.hpp"

#include <algorithm>
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/adapted/std_array.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <span>

#include "graph/batches.hpp"
#include "graph/link_rules.hpp"
#include "graph/nearest.hpp"
#include "graph/ruler.hpp"

BOOST_GEOMETRY_REGISTER_STD_ARRAY_CS(boost::geometry::cs::cartesian)

namespace gsom {
namespace {

using geometry::Position;
using geometry::Ruler;

/// The distinct places, sorted by their coordinates. All is decided among these, so neither the
/// order of the rows nor a pile of repeats can sway it.
class Sites {
 public:
  explicit Sites(const Points& points) : places_(points.places) {
    for (int node = 0; node < std::ssize(places_); ++node) {
      if (geometry::has_place(places_[node])) nodes_.push_back(node);
    }
    std::ranges::stable_sort(nodes_, {},
                             [&](int node) { return std::pair(places_[node].x, places_[node].y); });
    for (int i = 0; i < std::ssize(nodes_); ++i) {
      if (i == 0 || !geometry::same(places_[nodes_[i - 1]], places_[nodes_[i]]))
        starts_.push_back(i);
    }
    starts_.push_back(static_cast<int>(nodes_.size()));
  }

  int count() const { return static_cast<int>(starts_.size()) - 1; }
  std::span<const int> nodes_at(int site) const {
    return {nodes_.data() + starts_[site], nodes_.data() + starts_[site + 1]};
  }
  std::int64_t size_of(int site) const { return starts_[site + 1] - starts_[site]; }
  Point place(int site) const { return places_[nodes_[starts_[site]]]; }

 private:
  const std::vector<Point>& places_;
  std::vector<int> nodes_, starts_;
};

class SiteSearch {
 public:
  SiteSearch(const Sites& sites, const Ruler& ruler)
      : sites_(sites), ruler_(ruler), tree_(entries(sites, ruler)) {}

  /// The chord from a site within which there are `others` more points, or all that there are.
  double reach_of(int site, int others) const {
    const Position from = ruler_.position(sites_.place(site));
    std::vector<std::pair<double, int>> near;
    visit(boost::geometry::index::nearest(from, std::min(others, sites_.count() - 1) + 1U),
          [&](const Entry& to) {
            near.emplace_back(geometry::chord_between(from, to.first), to.second);
          });
    std::ranges::sort(near);
    std::int64_t passed = 0;
    for (const auto& [chord, other] : near) {
      if ((passed += sites_.size_of(other)) > others) return chord;
    }
    return near.back().first;
  }

  void link_within(int site, double chord, std::vector<Edge>& links) const {
    const Position from = ruler_.position(sites_.place(site));
    const double reach = ruler_.tied_with(chord);
    const boost::geometry::model::box<Position> box(
        {from[0] - reach, from[1] - reach, from[2] - reach},
        {from[0] + reach, from[1] + reach, from[2] + reach});
    visit(boost::geometry::index::intersects(box), [&](const Entry& to) {
      if (to.second != site && geometry::chord_between(from, to.first) <= reach)
        links.push_back({site, to.second});
    });
  }

 private:
  using Entry = std::pair<Position, int>;

  static std::vector<Entry> entries(const Sites& sites, const Ruler& ruler) {
    std::vector<Entry> all(sites.count());
    for (int site = 0; site < sites.count(); ++site)
      all[site] = {ruler.position(sites.place(site)), site};
    return all;
  }

  template <class Query, class Take>
  void visit(const Query& query, const Take& take) const {
    std::vector<Entry> found;
    tree_.query(query, std::back_inserter(found));
    std::ranges::for_each(found, take);
  }

  const Sites& sites_;
  const Ruler& ruler_;
  boost::geometry::index::rtree<Entry, boost::geometry::index::linear<16>> tree_;
};

Graph link_sites(const Sites& sites, const Ruler& ruler, std::int64_t points,
                 const ProximityOptions& options) {
  LinkBudget budget(points);
  const SiteSearch search(sites, ruler);
  const auto link = [&](int site, std::vector<Edge>& links) {
    const std::size_t first = links.size();
    search.link_within(site,
                       options.nearest ? search.reach_of(site, *options.nearest)
                                       : ruler.chord_of(options.within.value_or(0)),
                       links);
    std::int64_t reached = sites.size_of(site) - 1;
    for (const Edge edge : std::span(links).subspan(first)) reached += sites.size_of(edge.to);
    budget.count(reached * sites.size_of(site));
  };
  return {sites.count(), collect_in_batches<Edge>(sites.count(), options.threads, link)};
}

/// Every pair of nodes at one site, or at two linked sites.
std::vector<Edge> links_of_nodes(const Sites& sites, const Graph& of_sites) {
  std::vector<Edge> edges;
  edges.reserve(of_sites.edges().size());
  for (int site = 0; site < sites.count(); ++site) {
    for (const int from : sites.nodes_at(site)) {
      for (const int to : sites.nodes_at(site)) {
        if (from < to) edges.push_back({from, to});
      }
    }
  }
  for (const Edge link : of_sites.edges()) {
    for (const int from : sites.nodes_at(link.from)) {
      for (const int to : sites.nodes_at(link.to)) edges.push_back({from, to});
    }
  }
  return edges;
}

/// Connects the sites if asked to, and finds what is nearest to each island.
void bridge_sites(const Points& points, const Sites& sites, const Ruler& ruler,
                  const ProximityOptions& options, Graph& of_sites, Contiguity& result) {
  if (options.connect ? of_sites.components() < 2 : of_sites.islands().empty()) return;
  Shapes shapes{{}, points.degrees, points.metres_per_unit};
  for (int site = 0; site < sites.count(); ++site)
    shapes.areas.push_back({Polygon{Ring{sites.place(site)}}});
  const geometry::OutlineIndex index(shapes, options.threads);
  const auto of_nodes = [&](Edge link) {
    return Gap{{sites.nodes_at(link.from)[0], sites.nodes_at(link.to)[0]},
               ruler.metres(sites.place(link.from), sites.place(link.to))};
  };
  if (!options.connect) {
    for (const Gap& gap : gaps_from_islands(index, of_sites, options.threads)) {
      if (sites.size_of(gap.edge.from) == 1) result.island_gaps.push_back(of_nodes(gap.edge));
    }
    std::ranges::sort(result.island_gaps, {}, [](const Gap& gap) { return gap.edge.from; });
    return;
  }
  std::vector<Edge> links = of_sites.edges();
  for (const Gap& gap : connecting_links(index, of_sites, options.threads)) {
    links.push_back(gap.edge);
    result.connected.push_back(of_nodes(gap.edge));
  }
  of_sites = Graph(sites.count(), std::move(links));
}

}  // namespace

Contiguity proximity(const Points& points, const ProximityOptions& options) {
  check_proximity_options(options);
  const Ruler ruler(points);
  const Sites sites(points);
  const int nodes = static_cast<int>(points.places.size());
  Contiguity result;
  Graph of_sites = link_sites(sites, ruler, nodes, options);
  bridge_sites(points, sites, ruler, options, of_sites, result);
  result.graph = Graph(nodes, links_of_nodes(sites, of_sites));
  for (int site = 0; site < sites.count(); ++site) {
    const auto repeats = sites.nodes_at(site);
    for (const int repeat : repeats.subspan(1)) result.duplicates.push_back({repeats[0], repeat});
  }
  return result;
}

}  // namespace gsom
