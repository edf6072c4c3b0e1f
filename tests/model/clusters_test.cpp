#include "gsom/clusters.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <random>
#include <set>

#include "support/catch.hpp"

namespace gsom::cluster_tests {
namespace {

using Random = std::mt19937_64;
using Numbers = std::vector<double>;
const double blank = std::nan("");

/// A grid whose points are shaken, and whose populations differ.
struct Town {
  explicit Town(int side) : side(side), areas(side * side), graph(grid_graph(side, side)) {
    Random random(side);
    std::uniform_real_distribution<double> shake(-0.4, 0.4);
    std::lognormal_distribution<double> size(0, 0.6);
    for (int area = 0; area < areas; ++area) {
      const int row = area / side, column = area % side;
      places.places.push_back({column + shake(random), row + shake(random)});
      people.push_back(std::round(1000 * size(random)));
    }
  }

  /// The first rows and columns.
  std::vector<int> corner(int rows, int columns) const {
    std::vector<int> found;
    for (int area = 0; area < rows * side; ++area) {
      if (area % side < columns) found.push_back(area);
    }
    return found;
  }

  Signal counts(double cases_an_area, Random& random, const std::vector<int>& raised = {},
                double risk = 1) const {
    Signal signal;
    signal.population = people;
    for (int area = 0; area < areas; ++area) {
      const double mean = cases_an_area * people[area] / 1200;
      signal.value.push_back(std::poisson_distribution<int>(
          std::ranges::count(raised, area) > 0 ? risk * mean : mean)(random));
    }
    return signal;
  }

  Clusters search(const Signal& signal, const ClusterModel& model, int seed = 0,
                  const std::vector<Covariate>& covariates = {}) const {
    Options options;
    options.threads = 1;
    options.seed = seed;
    return find_clusters(graph, signal, places, covariates, model, options);
  }

  int side, areas;
  Graph graph;
  Points places;
  Numbers people;
};

ClusterModel with_replicates(int replicates, ClusterShape shape = ClusterShape::any) {
  ClusterModel model;
  model.replicates = replicates;
  model.shape = shape;
  return model;
}

double sum_over(const Numbers& values, const std::vector<int>& areas) {
  double sum = 0;
  for (const int area : areas) sum += values[area];
  return sum;
}

double x_log_x_over(double x, double y) { return x > 0 ? x * std::log(x / y) : 0; }

/// Kulldorff's scan as he defined it, among the circles that hold none of `taken`.
Cluster best_circle(const Signal& signal, const std::function<double(int, int)>& distance,
                    const ClusterModel& model, const std::set<int>& taken) {
  const int areas = std::ssize(signal.value);
  const double cases = std::reduce(signal.value.begin(), signal.value.end());
  const double people = std::reduce(signal.population.begin(), signal.population.end());
  Cluster best;
  for (int pair = 0; pair < areas * areas; ++pair) {
    Cluster circle;
    for (int area = 0; area < areas; ++area) {
      if (distance(pair / areas, area) <= distance(pair / areas, pair % areas))
        circle.areas.push_back(area);
    }
    const double y = sum_over(signal.value, circle.areas),
                 n = sum_over(signal.population, circle.areas), e = n * cases / people;
    if (n > model.largest * people || (model.low ? y >= e : y <= e) ||
        std::ranges::any_of(circle.areas, [&](int area) { return taken.contains(area); }))
      continue;
    circle.observed = y;
    circle.expected = e;
    circle.score = x_log_x_over(y, e) + x_log_x_over(cases - y, cases - e);
    if (model.loss == LossKind::binomial) {
      circle.score +=
          x_log_x_over(n - y, n - e) + x_log_x_over(people - n - cases + y, people - n - cases + e);
    }
    if (circle.score > best.score) best = circle;
  }
  return best;
}

/// The share of `trials` in which the strongest cluster has a p-value of at most 0.2. That level
/// tells a wrong size in a quarter of the trials that 0.05 would take.
double share_rejected(int trials, const std::function<Clusters(Random&, int)>& search) {
  int rejected = 0;
  for (int trial = 0; trial < trials; ++trial) {
    Random random(1000 + trial);
    const Clusters found = search(random, trial);
    if (!found.clusters.empty() && found.clusters[0].p_value <= 0.2) ++rejected;
  }
  return static_cast<double>(rejected) / trials;
}

/// Three standard errors of that share.
double margin_for(int trials) { return 3 * std::sqrt(0.2 * 0.8 / trials); }

/// Weeks of two cases an area, with a season. factor(area, week) multiplies a cell's mean.
Signal weeks_of(const Town& town, int weeks, Random& random,
                const std::function<double(int, int)>& factor) {
  Signal signal;
  signal.periods = weeks;
  for (int week = 0; week < weeks; ++week) {
    for (int area = 0; area < town.areas; ++area) {
      const double mean = town.people[area] / 600 * (1 + 0.3 * std::sin(week)) * factor(area, week);
      signal.value.push_back(std::poisson_distribution<int>(mean)(random));
    }
  }
  return signal;
}

}  // namespace

TEST_CASE("circles are those of a brute-force scan") {
  Town town(6);
  Random random(1);
  ClusterModel model = with_replicates(99, ClusterShape::circle);
  model.loss = GENERATE(LossKind::poisson, LossKind::binomial);
  model.low = GENERATE(false, true);
  model.largest = model.low ? 0.5 : 0.2;
  const bool by_links = GENERATE(false, true);
  Signal signal = town.counts(60, random, {0, 1, 6, 7, 28, 29, 34, 35}, model.low ? 0.4 : 1.8);
  const Points points = town.places;
  if (by_links) town.places = {};
  const auto distance = [&](int a, int b) -> double {
    if (by_links) return std::abs(a / 6 - b / 6) + std::abs(a % 6 - b % 6);
    return std::hypot(points.places[a].x - points.places[b].x,
                      points.places[a].y - points.places[b].y);
  };

  const Clusters found = town.search(signal, model);
  REQUIRE(found.clusters.size() >= 2);
  std::set<int> taken;
  for (const Cluster& cluster : found.clusters) {
    const Cluster right = best_circle(signal, distance, model, taken);
    CHECK(cluster.areas == right.areas);
    CHECK(cluster.score == Approx(right.score).epsilon(1e-7));
    CHECK(cluster.risk == Approx(right.observed / right.expected).epsilon(1e-7));
    taken.insert(cluster.areas.begin(), cluster.areas.end());
  }
}

TEST_CASE("a p-value is the exact one on a map that can be enumerated") {
  // All four cases fall in one of three like areas with the chance 3·(1/3)⁴. Among 3 × 4 trials
  // they do so with the chance 3 / C(12, 4).
  ClusterModel model = with_replicates(9999, ClusterShape::circle);
  model.loss = GENERATE(LossKind::poisson, LossKind::binomial);
  Signal signal;
  signal.value = {0, 4, 0};
  signal.population = {4, 4, 4};
  const double right = model.loss == LossKind::poisson ? 3.0 / 81 : 3.0 / 495;
  const Clusters found = find_clusters(Graph(3, {}), signal, {}, {}, model);
  CHECK(found.clusters.at(0).p_value == Approx(right).margin(3 * std::sqrt(right / 9999)));
}

TEST_CASE("a bent cluster is outlined, whatever the order of the areas and the threads") {
  const Town town(7);
  Random random(2);
  const std::vector<int> bend{8, 9, 10, 11, 12, 15, 22, 29, 36, 37};
  const Signal signal = town.counts(40, random, bend, 3);
  const ClusterModel model = with_replicates(39);
  CHECK(town.search(signal, model).clusters.at(0).areas == bend);

  // A weak cluster has a p-value that any change in the simulated maps would move.
  const Signal weak = town.counts(3, random);
  const Cluster first = town.search(weak, model).clusters.at(0);
  Town turned = town;
  Signal reversed = weak;
  for (Numbers* values : {&reversed.value, &reversed.population}) std::ranges::reverse(*values);
  std::ranges::reverse(turned.places.places);
  Options options;
  options.threads = 3;
  Cluster second =
      find_clusters(town.graph, reversed, turned.places, {}, model, options).clusters.at(0);
  for (int& area : second.areas) area = town.areas - 1 - area;
  std::ranges::reverse(second.areas);
  CHECK(second.areas == first.areas);
  CHECK(second.p_value == first.p_value);
  CHECK(second.score == first.score);
}

TEST_CASE("an ellipse does not join areas that no links join") {
  // The top row is high, but the sea parts its two ends from each other.
  Town town(10);
  std::vector<Edge> edges = town.graph.edges();
  std::erase_if(edges, [](Edge edge) { return (edge.from % 10 < 5) != (edge.to % 10 < 5); });
  town.graph = Graph(town.areas, edges);
  Random random(7);
  const Signal signal = town.counts(100, random, town.corner(1, 10), 2);
  std::set<std::vector<int>> found;
  for (const Cluster& cluster : town.search(signal, with_replicates(19)).clusters)
    found.insert(cluster.areas);
  CHECK(found == std::set<std::vector<int>>{{0, 1, 2, 3, 4}, {5, 6, 7, 8, 9}});
}

TEST_CASE("circles in degrees are circles on the ground, also across the antimeridian") {
  // At 70° north, the points 2° to the east and west are nearer than those 1° to the north.
  const Points places{
      {{180, 70}, {178, 70}, {-178, 70}, {180, 71}, {180, 69}, {170, 60}, {171, 60}}, true};
  Signal signal;
  signal.value = {50, 50, 50, 5, 5, 5, 5};
  signal.population.assign(7, 1000);
  const Clusters found =
      find_clusters(Graph(7, {}), signal, places, {}, with_replicates(19, ClusterShape::circle));
  CHECK(found.clusters.at(0).areas == std::vector{0, 1, 2});
}

TEST_CASE("a suppressed count is a range, and a blank one takes no part") {
  const Town town(5);
  Random random(3);
  Signal signal = town.counts(6, random);
  signal.upper.assign(town.areas, blank);
  for (const int area : town.corner(2, 3)) {
    signal.value[area] = 0;
    signal.upper[area] = 15;
  }
  signal.value[24] = blank;
  ClusterModel model = with_replicates(31);
  model.low = true;
  const Clusters found = town.search(signal, model);
  CHECK(found.clusters.at(0).p_value > 0.1);
  CHECK(std::isnan(found.expected[24]));
  CHECK_THAT(found.warnings.at(0), Catch::Contains("suppressed counts in 6 areas"));
  signal.upper.clear();
  CHECK(town.search(signal, model).clusters.at(0).p_value == 1.0 / 32);
}

TEST_CASE("a covariate explains a cluster away") {
  const Town town(5);
  Random random(4);
  const std::vector<int> poor = town.corner(2, 3);
  const Signal signal = town.counts(30, random, poor, 2);
  Numbers poverty(town.areas);
  for (const int area : poor) poverty[area] = 1;
  CHECK(town.search(signal, with_replicates(19)).clusters.at(0).areas == poor);
  const Clusters found = town.search(signal, with_replicates(19), 0, {{"poverty", poverty}});
  CHECK(found.clusters.at(0).p_value > 0.05);
  CHECK(sum_over(found.expected, poor) == Approx(sum_over(signal.value, poor)));
}

TEST_CASE("a recent cluster is dated, and an area that is always high is none") {
  const Town town(5);
  Random random(5);
  const Signal signal = weeks_of(town, 12, random, [&](int area, int week) {
    return area == 24 ? 200 : week >= 10 && area < 3 ? 100 : 20;
  });
  const Clusters found = town.search(signal, with_replicates(19));
  REQUIRE(found.clusters.size() == 1);
  CHECK(found.clusters[0].areas == std::vector{0, 1, 2});
  CHECK(found.clusters[0].first_period == 10);
  CHECK(found.clusters[0].p_value == 0.05);
}

TEST_CASE("maps with nothing to find, and input that cannot be searched") {
  const Town town(3);
  Signal signal;
  signal.value.assign(9, 0);
  CHECK_THROWS_WITH(town.search(signal, {}), Catch::Contains("every large town"));
  signal.population = town.people;
  CHECK(town.search(signal, {}).clusters.empty());
  signal.value[0] = 0.01;
  CHECK_THROWS_WITH(town.search(signal, {}), Catch::Contains("not rates or shares"));

  signal.periods = 6;
  signal.value.assign(54, 0);
  signal.value.back() = 3;
  CHECK_THROWS_WITH(town.search(signal, {}), Catch::Contains("need at least 4 more"));
  ClusterModel model;
  model.recent = 2;
  CHECK_THROWS_WITH(town.search(signal, model), Catch::Contains("no area has a past"));
  std::fill(signal.value.end() - 9, signal.value.end(), blank);
  CHECK_THROWS_WITH(town.search(signal, model), Catch::Contains("last period has no count"));

  Random random(6);
  Options options;
  options.cancelled = [] { return true; };
  const Clusters stopped = find_clusters(town.graph, town.counts(5, random), {}, {}, {}, options);
  CHECK(stopped.status == Status::cancelled);
  CHECK(stopped.clusters.empty());
}

TEST_CASE("maps with no cluster are rejected as often as the p-value says", "[long]") {
  const Town town(6);
  constexpr int trials = 300;
  ClusterModel model = with_replicates(29);
  Numbers slope(town.areas);
  std::iota(slope.begin(), slope.end(), 0);
  std::vector<Covariate> covariates;
  std::function<void(Signal&, Random&)> alter = [](Signal&, Random&) {};
  const auto redraw = [&](const std::function<double(int, Random&)>& count) {
    alter = [&, count](Signal& signal, Random& random) {
      for (int area = 0; area < town.areas; ++area) signal.value[area] = count(area, random);
    };
  };
  double cases = 3;
  SECTION("few or many cases") { cases = GENERATE(0.2, 200); }
  SECTION("low rates") { model.low = true; }
  SECTION("a common outcome") {
    model.loss = LossKind::binomial;
    redraw([&](int area, Random& random) {
      return std::binomial_distribution<int>(static_cast<int>(town.people[area]), 0.7)(random);
    });
  }
  SECTION("a covariate") {
    covariates = {{"slope", slope}};
    redraw([&](int area, Random& random) {
      return std::poisson_distribution<int>(town.people[area] / 200 *
                                            std::exp(area / 20.0))(random);
    });
  }
  SECTION("a stated dispersion") {
    model.dispersion = 3;
    redraw([&](int area, Random& random) {
      return std::poisson_distribution<int>(
          std::gamma_distribution<double>(town.people[area] / 200, 2)(random))(random);
    });
  }
  SECTION("counts of 1 to 4 are suppressed") {
    alter = [&](Signal& signal, Random&) {
      for (double& count : signal.value) {
        signal.upper.push_back(count >= 1 && count <= 4 ? 4 : blank);
        if (signal.upper.back() == 4) count = 1;
      }
    };
  }
  const double share = share_rejected(trials, [&](Random& random, int trial) {
    Signal signal = town.counts(cases, random);
    alter(signal, random);
    return town.search(signal, model, trial, covariates);
  });
  CHECK(share == Approx(0.2).margin(margin_for(trials)));
}

TEST_CASE("overdispersed weeks raise no more alarms than the p-value says", "[long]") {
  const Town town(6);
  constexpr int trials = 120, weeks = 24;
  const bool shared = GENERATE(false, true);
  ClusterModel model = with_replicates(29);
  model.recent = 2;
  const auto search = [&](Random& random, int trial) {
    // Each third of the map has its own slow swings.
    Numbers swings(3 * weeks);
    for (std::size_t at = 0; shared && at < swings.size(); ++at)
      swings[at] =
          std::normal_distribution<double>(at < 3 ? 0 : 0.6 * swings[at - 3], 0.25)(random);
    const Signal signal = weeks_of(town, weeks, random, [&](int area, int week) {
      return std::exp(swings[3 * week + area / 12]) *
             std::gamma_distribution<double>(3, 1.0 / 3)(random);
    });
    return town.search(signal, model, trial);
  };
  const double share = share_rejected(trials, search);
  CHECK(share < 0.2 + margin_for(trials));
  CHECK(share > 0.2 - margin_for(trials));
  model.dispersion = 1;
  CHECK(share_rejected(trials / 4, search) > 0.5);
}

}  // namespace gsom::cluster_tests
