#include <cmath>
#include <numeric>
#include <random>

#include "gsom/estimate.hpp"
#include "gsom/standards.hpp"
#include "support/catch.hpp"

namespace gsom::strata_test {
namespace {

Graph chain_of(int areas) {
  std::vector<Edge> edges;
  for (int area = 1; area < areas; ++area) edges.push_back({area - 1, area});
  return {areas, edges};
}

double true_rate(int area, int stratum) {
  return 0.002 * (1 + 2 * stratum) * std::exp((0.7 - 0.2 * stratum) * std::sin(area / 5.0));
}

/// Three age bands, and nothing but their counts.
Signal drawn_by_age(int areas, int periods, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> size(200, 3000);
  Signal signal;
  signal.periods = periods;
  StratumCounts& counts = signal.strata;
  counts.factors = {{"age", {"young", "middle", "old"}, {20, 50, 80}}};
  counts.weights = {5, 3, 2};
  for (int cell = 0; cell < 3 * areas * periods; ++cell) {
    const double people = counts.population.emplace_back(size(random));
    counts.value.push_back(
        std::poisson_distribution<int>(people * true_rate(cell % areas, cell / areas % 3))(random));
  }
  return signal;
}

TEST_CASE("the published standards add up to their published totals") {
  const auto total = [](const char* name) {
    const StandardPopulation& standard = *standard_population(name);
    REQUIRE(standard.people.size() == standard.first_ages.size());
    return std::reduce(standard.people.begin(), standard.people.end());
  };
  CHECK(total("esp2013") == 100'000);
  CHECK(total("WHO2000") == 1'000'000);
  CHECK(total("us2000") == 274'633'642);
  CHECK(standard_population("esp") == nullptr);
}

TEST_CASE("counts by stratum alone give standardised rates") {
  constexpr int areas = 4;
  Signal signal = drawn_by_age(areas, 1, 1);
  const Estimate found = estimate(chain_of(areas), signal);
  const std::vector<double>& rates = found.strata->rate;
  CHECK(found.rate[1] ==
        Approx(0.5 * rates[1] + 0.3 * rates[areas + 1] + 0.2 * rates[2 * areas + 1]));
  CHECK(found.raw_rate_lower[1] < found.raw_rate[1]);

  signal.strata.weights.pop_back();
  CHECK_THROWS_AS(estimate(chain_of(areas), signal), InputError);
  signal.strata.weights.clear();
  signal.strata.population.pop_back();
  CHECK_THROWS_AS(estimate(chain_of(areas), signal), InputError);
}

TEST_CASE("standardised rates are covered, and nearer the truth than raw ones", "[long]") {
  constexpr int areas = 120;
  const int periods = GENERATE(1, 3);
  const Estimate found = estimate(chain_of(areas), drawn_by_age(areas, periods, periods));
  CHECK(found.solver.status == Status::converged);
  double covered = 0, errors = 0, raw_errors = 0;
  for (int cell = 0; cell < areas * periods; ++cell) {
    const int area = cell % areas;
    const double truth =
        1e5 * (0.5 * true_rate(area, 0) + 0.3 * true_rate(area, 1) + 0.2 * true_rate(area, 2));
    covered += found.rate_lower[cell] < truth && truth < found.rate_upper[cell] ? 1 : 0;
    errors += std::pow(found.rate[cell] / truth - 1, 2);
    raw_errors += std::pow(found.raw_rate[cell] / truth - 1, 2);
  }
  CHECK(covered > 0.93 * areas * periods);
  CHECK(errors < raw_errors / 2);
}

}  // namespace
}  // namespace gsom::strata_test
