#include "gsom/forecast.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <random>

#include "model/forecast/count_law.hpp"
#include "support/catch.hpp"

namespace gsom::forecasting {
namespace {

constexpr double blank = std::numeric_limits<double>::quiet_NaN();

/// Counts on a square grid. Each row of the grid is a group.
struct Epidemic {
  struct Shape {
    int side = 4, periods = 20;
    double cases = 10;     ///< In an average area.
    double shared = 0.15;  ///< The size of the whole map's shocks, which fade slowly.
    double regional = 0.1, own = 0.15;
    double season = 0;
  };

  Epidemic(const Shape& shape, unsigned seed)
      : graph(grid_graph(shape.side, shape.side)), areas(graph.nodes()) {
    std::mt19937 random(seed);
    std::normal_distribution<double> normal;
    signal.periods = shape.periods;
    for (int area = 0; area < areas; ++area) {
      signal.population.push_back(std::round(1000 * std::exp(0.5 * normal(random))));
      groups.push_back("row " + std::to_string(area / shape.side));
    }
    double whole = 0;
    std::vector<double> rows(shape.side);
    for (int period = 0; period < shape.periods; ++period) {
      whole = 0.9 * whole + shape.shared * normal(random);
      for (double& row : rows) row = 0.8 * row + shape.regional * normal(random);
      const double wave =
          shape.season > 0 ? std::sin(2 * std::numbers::pi * period / shape.season) : 0;
      for (int area = 0; area < areas; ++area) {
        const double level = whole + wave + rows[area / shape.side] + shape.own * normal(random);
        const double mean = shape.cases * signal.population[area] / 1000 * std::exp(level);
        signal.value.push_back(std::poisson_distribution<int>(mean)(random));
      }
    }
  }

  Forecast run(const ForecastModel& model, int threads = 1) const {
    Options options;
    options.threads = threads;
    return forecast(graph, signal, model, groups, options);
  }

  Graph graph;
  int areas;
  Signal signal;
  std::vector<std::string> groups;
};

std::vector<double> block(const std::vector<double>& values, std::size_t target, int units) {
  return {&values[target * units], &values[target * units] + units};
}

bool warns_of(const Forecast& forecast, const char* words) {
  return std::ranges::any_of(forecast.warnings, [&](const std::string& warning) {
    return warning.find(words) != std::string::npos;
  });
}

TEST_CASE("with no shared error, a count's law is the negative binomial") {
  // A size of 1 makes it geometric, on both sides of where sums give way to the beta function.
  for (const double mean : {0.3, 40.0, 9000.0}) {
    CountLaw law(mean, {0, 1}, {});
    const double odds = mean / (mean + 1);
    CHECK(law.mean() == Approx(mean));
    for (const double count : {0.0, 7.0, 500.0, 501.0, 20000.0})
      CHECK(law.at_most(count) == Approx(1 - std::pow(odds, count + 1)));
    for (const double chance : {0.025, 0.4, 0.975})
      CHECK(law.quantile(chance) == std::ceil(std::log(1 - chance) / std::log(odds)) - 1);
    CHECK(law.log_probability(3, 3) == Approx(std::log((1 - odds) * std::pow(odds, 3))));
    CHECK(law.log_probability(1, 4) == Approx(std::log(odds - std::pow(odds, 5))));
  }
}

TEST_CASE("a count's probabilities, mean and quantiles agree with one another") {
  const SharedError shared(Eigen::ArrayXd::Constant(1, 0.2), Eigen::ArrayXd::Ones(1));
  for (const double centre : {0.05, 12.0, 700.0}) {
    CountLaw law(centre, {0.5, 0.02}, shared);
    double sum = 0, mean = 0;
    for (int count = 0; count < 50 + 8 * centre; ++count) {
      const double chance = std::exp(law.log_probability(count, count));
      if (sum < 0.9 && sum + chance >= 0.9) CHECK(law.quantile(0.9) == Approx(count).margin(1));
      sum += chance;
      mean += count * chance;
      if (count % 97 == 0) CHECK(law.at_most(count) == Approx(sum).margin(5e-4));
    }
    CHECK(sum == Approx(1));
    CHECK(mean == Approx(law.mean()));
  }
  // With no other noise, the interval is that of Student's law with four degrees of freedom.
  CountLaw total(1e9, {0, 1e-9}, shared);
  CHECK(std::log(total.quantile(0.975) / 1e9) == Approx(0.2 * 2.776).epsilon(0.08));
  CHECK(std::log(total.quantile(0.25) / 1e9) == Approx(-0.2 * 0.741).epsilon(0.08));
}

TEST_CASE("no forecast of a period depends on that period's counts, or on later ones") {
  for (const bool has_people : {true, false}) {
    Epidemic epidemic({}, 1);
    if (!has_people) epidemic.signal.population.clear();
    const ForecastModel model{.ahead = 3, .season = {}, .backtest = 8};
    const Forecast before = epidemic.run(model);
    constexpr int changed = 15;
    for (int area = 0; area < epidemic.areas; ++area)
      epidemic.signal.value[changed * epidemic.areas + area] = area % 3 == 0 ? blank : 70 + area;
    const Forecast after = epidemic.run(model);
    for (std::size_t at = 0; at < before.targets.size(); ++at) {
      const bool saw_it = before.targets[at].period - before.targets[at].horizon >= changed;
      const auto is_same = [&](auto units, auto field, int count) {
        return block(before.*units.*field, at, count) == block(after.*units.*field, at, count);
      };
      CHECK(is_same(&Forecast::areas, &Forecasts::mean, epidemic.areas) != saw_it);
      CHECK(is_same(&Forecast::groups, &Forecasts::upper, 4) != saw_it);
      CHECK(is_same(&Forecast::overall, &Forecasts::mean, 1) != saw_it);
    }
  }
}

TEST_CASE("the backtest's forecasts are those that a shorter series gives") {
  Epidemic epidemic({}, 2);
  const Forecast whole = epidemic.run({.ahead = 2, .season = {}, .backtest = 1});
  epidemic.signal.periods -= 2;
  epidemic.signal.value.resize(epidemic.signal.value.size() - std::size_t{2} * epidemic.areas);
  const Forecast earlier = epidemic.run({.ahead = 2, .season = {}});
  REQUIRE(whole.targets.back().horizon == 2);
  CHECK(block(whole.areas.mean, 3, epidemic.areas) == block(earlier.areas.mean, 1, epidemic.areas));
}

TEST_CASE("forecasts add up, and ignore the areas' order, the people's unit and the threads") {
  Epidemic epidemic({}, 3);
  const Forecast first = epidemic.run({});
  const std::vector<double> means = block(first.areas.mean, 0, epidemic.areas);
  CHECK(std::reduce(means.begin(), means.end()) == Approx(first.overall.mean[0]));
  CHECK(std::reduce(means.begin(), means.begin() + 4) == Approx(first.groups.mean[0]));
  CHECK(first.areas.rate[0] == Approx(1e5 * means[0] / epidemic.signal.population[0]));
  CHECK(first.groups.observed.back() ==
        std::reduce(epidemic.signal.value.end() - 4, epidemic.signal.value.end()));
  CHECK(epidemic.run({}, 3).areas.mean == first.areas.mean);

  // Turning the grid upside down leaves its links as they are.
  for (double& people : epidemic.signal.population) people /= 1e4;
  std::ranges::reverse(epidemic.signal.population);
  for (auto at = epidemic.signal.value.begin(); at != epidemic.signal.value.end();
       at += epidemic.areas)
    std::reverse(at, at + epidemic.areas);
  const Forecast turned = epidemic.run({});
  for (int area = 0; area < epidemic.areas; ++area)
    CHECK(turned.areas.mean[epidemic.areas - 1 - area] == Approx(means[area]).epsilon(1e-6));
}

/// Blanks a seventh of the counts and one whole period, and gives those under 5 as ranges.
void hide_counts(Epidemic& epidemic) {
  Signal& signal = epidemic.signal;
  signal.upper.assign(signal.value.size(), blank);
  for (std::size_t cell = 0; cell < signal.value.size(); ++cell) {
    if (cell % 7 == 0 || cell / epidemic.areas == 15) {
      signal.value[cell] = blank;
    } else if (signal.value[cell] < 5) {
      signal.value[cell] = 0;
      signal.upper[cell] = 4;
    }
  }
}

TEST_CASE("blank and suppressed counts are not taken as zeros") {
  Epidemic epidemic({.side = 6, .cases = 5, .shared = 0}, 4);
  const double plain = epidemic.run({}).overall.mean[0];
  hide_counts(epidemic);
  CHECK(epidemic.run({}).overall.mean[0] == Approx(plain).epsilon(0.1));
  CHECK_FALSE(warns_of(epidemic.run({}), "suppressed"));
  Epidemic sparse({.side = 6, .cases = 1, .shared = 0}, 4);
  hide_counts(sparse);
  CHECK(warns_of(sparse.run({}), "suppressed"));
}

TEST_CASE("intervals cover the true counts when most are hidden", "[long]") {
  const double cases = GENERATE(3.0, 6.0);
  constexpr int series = 20;
  Eigen::Array2d covered = Eigen::Array2d::Zero();
  for (unsigned seed = 0; seed < series; ++seed) {
    Epidemic epidemic({.side = 6, .periods = 50, .cases = cases}, seed);
    const ForecastModel model{.ahead = 1, .season = 0, .backtest = 25};
    const Forecast truth = epidemic.run(model);
    hide_counts(epidemic);
    const Forecast made = epidemic.run(model);
    const auto share_held = [&](const Forecasts& said, const std::vector<double>& counts) {
      double held = 0, all = 0;
      for (std::size_t cell = 0; cell < counts.size(); ++cell) {
        all += std::isnan(counts[cell]) ? 0 : 1;
        held += said.lower[cell] <= counts[cell] && counts[cell] <= said.upper[cell] ? 1 : 0;
      }
      return held / all / series;
    };
    covered += Eigen::Array2d(share_held(made.areas, truth.areas.observed),
                              share_held(made.overall, truth.overall.observed));
  }
  CAPTURE(cases, covered);
  CHECK(covered.minCoeff() >= 0.93);
}

TEST_CASE("extreme series give finite forecasts, with the median inside the interval") {
  const auto cell_of = GENERATE(
      as<double (*)(int)>(), [](int) { return 0.0; }, [](int) { return 7.0; },
      [](int cell) { return cell == 300 ? 1.0 : 0.0; },
      [](int cell) { return cell == 250 ? 1e7 : 2.5; },
      [](int cell) { return cell % 16 == 3 ? 1e9 + cell : 0.0; },
      [](int cell) { return cell < 160 ? 5000.0 : 0.0; });
  Epidemic epidemic({}, 5);
  epidemic.signal.population.clear();
  for (int cell = 0; cell < std::ssize(epidemic.signal.value); ++cell)
    epidemic.signal.value[cell] = cell_of(cell);
  const Forecast made = epidemic.run({.ahead = 2, .season = {}, .backtest = 4});
  for (const Forecasts* units : {&made.areas, &made.groups, &made.overall}) {
    bool is_sound = std::isfinite(units->scores[0].log_score);
    for (std::size_t cell = 0; cell < units->mean.size(); ++cell) {
      is_sound &= std::isfinite(units->mean[cell] + units->upper[cell]) &&
                  units->lower[cell] <= units->median[cell] &&
                  units->median[cell] <= units->upper[cell];
    }
    CHECK(is_sound);
  }
}

TEST_CASE("a short series is refused with what it needs") {
  const Epidemic epidemic({.periods = 9}, 6);
  CHECK_THROWS_WITH(epidemic.run({}), says("needs at least 10"));
  CHECK_THROWS_WITH(epidemic.run({.ahead = 2, .season = {}, .backtest = 3}), says("longest"));
  CHECK(warns_of(epidemic.run({.ahead = 2, .season = {}, .backtest = 2}), "could learn from only"));
}

TEST_CASE("a season is found in the counts when there is one, and not otherwise", "[long]") {
  int found = 0;
  for (unsigned seed = 0; seed < 10; ++seed) {
    // A cycle of 24 has the true one as its second harmonic, and forecasts as well.
    const double season =
        Epidemic({.periods = 60, .season = 12}, seed).run({}).model.season.value_or(0);
    found += season == 12 || season == 24 ? 1 : 0;
    CHECK(Epidemic({.periods = 60}, seed).run({}).model.season.value_or(-1) == 0);
  }
  CHECK(found >= 8);
}

TEST_CASE("an incomplete last period is told from a complete one", "[long]") {
  constexpr int series = 100;
  int false_warnings = 0, warnings = 0;
  for (unsigned seed = 0; seed < series; ++seed) {
    Epidemic epidemic({.side = 6, .periods = 40}, seed);
    false_warnings += warns_of(epidemic.run({.ahead = 1, .season = 0}), "incomplete") ? 1 : 0;
    std::vector<double>& counts = epidemic.signal.value;
    std::for_each(counts.end() - epidemic.areas, counts.end(),
                  [](double& count) { count = std::round(0.4 * count); });
    warnings += warns_of(epidemic.run({.ahead = 1, .season = 0}), "incomplete") ? 1 : 0;
  }
  CHECK(false_warnings <= 4);
  CHECK(warnings >= 90);
}

TEST_CASE("intervals cover areas, groups and the whole map at every horizon", "[long]") {
  const double cases = GENERATE(4.0, 60.0), shared = GENERATE(0.0, 0.05, 0.25);
  constexpr int series = 24;
  const ForecastModel model{.ahead = 4, .season = {}, .backtest = 40};
  double gain = 0;
  Eigen::Array<double, 3, 4> covered = Eigen::Array<double, 3, 4>::Zero();
  for (unsigned seed = 0; seed < series; ++seed) {
    const Forecast made =
        Epidemic({.side = 6, .periods = 70, .cases = cases, .shared = shared}, seed).run(model);
    for (int step = 0; step < model.ahead; ++step) {
      covered.col(step) +=
          Eigen::Array3d(made.areas.scores[step].coverage, made.groups.scores[step].coverage,
                         made.overall.scores[step].coverage) /
          series;
      gain += made.baseline[step].log_score - made.areas.scores[step].log_score;
    }
  }
  CAPTURE(cases, shared, covered);
  CHECK(covered.minCoeff() >= 0.93);
  CHECK(gain > 0);
  CHECK(covered.topRows<2>().maxCoeff() <= 0.99);
  // The whole map gives only 960 counts, whose errors overlap.
  CHECK(covered.row(2).maxCoeff() <= 0.995);
}

}  // namespace
}  // namespace gsom::forecasting
