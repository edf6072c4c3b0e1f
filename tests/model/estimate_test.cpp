#include "gsom/estimate.hpp"

#include <algorithm>
#include <numeric>
#include <random>

#include "support/catch.hpp"
#include "support/random_graphs.hpp"

namespace gsom {
namespace {

constexpr int side_of_map = 12, areas_of_map = side_of_map * side_of_map;

struct Drawn {
  Signal signal;
  std::vector<double> truth;
};

/// A wave over the map that drifts with the periods, and a covariate's effect on top.
Drawn draw_wave(LossKind loss, int periods, unsigned seed, const std::vector<double>& extra = {}) {
  std::mt19937 random(seed);
  Drawn drawn;
  drawn.signal.periods = periods;
  if (loss != LossKind::gaussian) drawn.signal.population.assign(areas_of_map, 100);
  for (int cell = 0; cell < areas_of_map * periods; ++cell) {
    const int area = cell % areas_of_map, row = area / side_of_map, period = cell / areas_of_map;
    const double level =
        0.5 * std::sin(0.4 * (area % side_of_map) + 0.2 * period) * std::cos(0.3 * row) +
        (extra.empty() ? 0 : extra[area]);
    const double mean = loss == LossKind::binomial  ? 100 / (1 + 9 * std::exp(-level))
                        : loss == LossKind::poisson ? 10 * std::exp(level)
                                                    : 10 + level;
    drawn.truth.push_back(mean);
    drawn.signal.value.push_back(
        loss == LossKind::binomial  ? std::binomial_distribution(100, mean / 100)(random)
        : loss == LossKind::poisson ? std::poisson_distribution(mean)(random)
                                    : std::normal_distribution(mean, 0.3)(random));
  }
  return drawn;
}

const Graph& square_map() {
  static const Graph graph = grid_graph(side_of_map, side_of_map);
  return graph;
}

bool same_numbers(const std::vector<double>& a, const std::vector<double>& b) {
  return std::ranges::equal(
      a, b, [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); });
}

TEST_CASE("an area left to itself gets the gamma law of its count") {
  Signal signal;
  signal.value = {3, 40};
  signal.expected = {2, 50};
  EstimateModel model;
  model.beta = 0;
  const Estimate found = estimate(Graph(2, {{0, 1}}), signal, {}, model);
  CHECK(found.risk[0] == Approx(1.5).epsilon(2e-3));
  // The exact Poisson limits: χ²(6) is 1.2373 and 14.449, and χ²(80) is 57.153 and 106.63.
  CHECK(found.filtered_lower[0] == Approx(1.2373 / 2).epsilon(5e-3));
  CHECK(found.filtered_upper[0] == Approx(14.449 / 2).epsilon(5e-3));
  CHECK(found.filtered_lower[1] == Approx(57.153 / 2).epsilon(1e-3));
  CHECK(found.filtered_upper[1] == Approx(106.63 / 2).epsilon(1e-3));
  CHECK(found.exceedance[0] == Approx(5 * std::exp(-2)).margin(1e-3));
}

TEST_CASE("a stiff Gaussian model gives the mean and its standard error") {
  Signal signal;
  signal.value = {101, 102, 106, 107};
  signal.weight = {1, 1, 1, 1};
  EstimateModel model;
  model.beta = GENERATE(1e3, 1e12);
  model.order = GENERATE(1, 2);
  model.dispersion = 4;
  const Estimate found = estimate(grid_graph(2, 2), signal, {}, model);
  CHECK(found.filtered[0] == Approx(104).margin(1e-3));
  CHECK(found.filtered_upper[3] == Approx(104 + 1.96).margin(5e-3));
}

TEST_CASE("intervals cover a known truth under each loss, and the estimate beats the raw values",
          "[long]") {
  const LossKind loss = GENERATE(LossKind::poisson, LossKind::binomial, LossKind::gaussian);
  const int periods = GENERATE(1, 4);
  CAPTURE(name_of(loss), periods);
  EstimateModel model;
  model.loss = loss;
  double covered = 0, cells = 0, error = 0, raw_error = 0;
  for (unsigned seed = 0; seed < 6; ++seed) {
    const auto [signal, truth] = draw_wave(loss, periods, seed);
    const Estimate found = estimate(square_map(), signal, {}, model);
    CHECK(found.solver.status == Status::converged);
    for (std::size_t cell = 0; cell < truth.size(); ++cell, ++cells) {
      covered +=
          found.filtered_lower[cell] < truth[cell] && truth[cell] < found.filtered_upper[cell] ? 1
                                                                                               : 0;
      error += std::pow(found.filtered[cell] - truth[cell], 2);
      raw_error += std::pow(signal.value[cell] - truth[cell], 2);
    }
    if (loss == LossKind::gaussian) CHECK(found.noise == Approx(0.3).epsilon(0.2));
  }
  CHECK(covered >= 0.93 * cells);
  CHECK(error < 0.3 * raw_error);
}

TEST_CASE("slopes of numbers and categories are recovered, in the user's units") {
  const int periods = GENERATE(1, 3);
  std::mt19937 random(5);
  Covariate income{"income", {}}, kind{"kind", {}};
  std::vector<double> effect;
  for (int area = 0; area < areas_of_map; ++area) {
    income.numbers.push_back(std::normal_distribution(5e4, 1e4)(random));
    kind.categories.emplace_back(random() % 4 == 0 ? "city" : "village");
    effect.push_back(-2e-5 * (income.numbers.back() - 5e4) +
                     (kind.categories.back() == "city" ? 0.4 : 0));
  }
  const Estimate found = estimate(
      square_map(), draw_wave(LossKind::poisson, periods, 1, effect).signal, {income, kind});
  REQUIRE(found.covariates.size() == 2);
  CHECK(found.covariates[1].name == "kind=city");
  for (const auto& [index, truth] : {std::pair(0, -2e-5), std::pair(1, 0.4)}) {
    const Slope& slope = found.covariates[index];
    CHECK(std::abs(slope.estimate - truth) < 0.75 * (slope.upper - slope.lower));
    CHECK(slope.upper - slope.lower < std::abs(truth));
  }
}

TEST_CASE("a covariate whose slope cannot be told is named") {
  const Signal signal = draw_wave(LossKind::poisson, 1, 1).signal;
  Covariate east{"east", std::vector<double>(areas_of_map, 7)};
  CHECK_THROWS_WITH(estimate(square_map(), signal, {east}), says("'east' is constant"));
  std::iota(east.numbers.begin(), east.numbers.end(), 0);
  Covariate west{"west", east.numbers};
  std::ranges::reverse(west.numbers);
  CHECK_THROWS_WITH(estimate(square_map(), signal, {east, west}),
                    says("'west' is collinear with 'east'"));
  east.numbers[3] = std::nan("");
  CHECK_THAT(estimate(square_map(), signal, {east}).warnings.at(0),
             says("'east' is missing for 1 area"));
}

TEST_CASE("any small map gives ordered, finite intervals, alike on any number of threads") {
  const unsigned seed = GENERATE(range(0U, 24U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const int areas = 1 + static_cast<int>(random() % 25);
  const Graph graph = areas > 2 ? testing::random_graph(areas, random) : Graph(areas, {});
  Signal signal;
  signal.periods = seed % 4 == 3 ? 3 : 1;
  signal.value = testing::random_counts(areas * signal.periods, random, 7);
  EstimateModel model;
  model.loss = static_cast<LossKind>(seed % 3);
  if (seed % 5 == 0) model.beta = 2;
  if (model.loss != LossKind::gaussian) {
    for (int area = 0; area < areas; ++area)
      signal.population.push_back(static_cast<double>(25 + random() % 500));
    for (const double count : signal.value) signal.upper.push_back(count == 1 ? 4 : std::nan(""));
  }
  Options options;
  options.threads = 1;
  const Estimate found = estimate(graph, signal, {}, model, options);
  CHECK(found.solver.status == Status::converged);
  for (std::size_t cell = 0; cell < signal.value.size(); ++cell) {
    CAPTURE(cell);
    if (!std::isnan(signal.value[cell])) CHECK(found.status[cell] != AreaStatus::unknown);
    if (found.status[cell] == AreaStatus::unknown) continue;
    CHECK(found.filtered_lower[cell] <= found.filtered[cell]);
    CHECK(found.filtered[cell] <= found.filtered_upper[cell]);
  }
  options.threads = 3;
  const Estimate threaded = estimate(graph, signal, {}, model, options);
  CHECK(same_numbers(threaded.filtered_upper, found.filtered_upper));
  CHECK(same_numbers(threaded.exceedance, found.exceedance));
}

TEST_CASE("a flat map is called so, and batches of cases are suspected until they are declared") {
  std::mt19937 random(2);
  Signal signal;
  signal.population.assign(areas_of_map, 1000);
  for (int area = 0; area < areas_of_map; ++area)
    signal.value.push_back(std::poisson_distribution(8)(random));
  const auto signals = [](const Estimate& found) {
    return areas_of_map - std::ranges::count(found.signal, 0);
  };
  const Estimate flat = estimate(square_map(), signal);
  CHECK(signals(flat) == 0);
  CHECK_THAT(flat.warnings.at(0), says("no spatial pattern"));

  for (double& count : signal.value) count *= 10;
  const Estimate fooled = estimate(square_map(), signal);
  CHECK(fooled.unstructured_share > 0.5);
  CHECK_THAT(fooled.warnings.at(0), says("batches"));
  EstimateModel model;
  model.dispersion = 10;
  CHECK(signals(estimate(square_map(), signal, {}, model)) == 0);
}

TEST_CASE("a map with no case still has an upper limit") {
  Signal signal;
  signal.value.assign(4, 0);
  signal.population.assign(4, 250);
  const Estimate found = estimate(grid_graph(2, 2), signal);
  CHECK(found.rate[0] == 0);
  CHECK(found.rate_upper[0] == Approx(368.89).epsilon(1e-4));
}

TEST_CASE("an estimate that is cut short says so, and progress only rises") {
  const Signal signal = draw_wave(LossKind::poisson, GENERATE(1, 3), 1).signal;
  Options options;
  std::vector<int> done;
  estimate(square_map(), signal, {}, {}, options, [&](int steps, int) { done.push_back(steps); });
  CHECK(done.size() > 3);
  CHECK(std::ranges::is_sorted(done));
  options.max_iterations = 1;
  CHECK(estimate(square_map(), signal, {}, {}, options).solver.status == Status::iteration_limit);
  options.cancelled = [] { return true; };
  CHECK(estimate(square_map(), signal, {}, {}, options).solver.status == Status::cancelled);
}

}  // namespace
}  // namespace gsom
