// What an estimate over periods promises: one law behind all its fields, and no dependence on what
// should not matter.
#include <algorithm>
#include <numeric>

#include "support/catch.hpp"
#include "support/known_risks.hpp"

namespace gsom::testing {
namespace {

constexpr int series_side = 6, series_areas = series_side * series_side;

const Graph& series_map() {
  static const Graph graph = grid_graph(series_side, series_side);
  return graph;
}

KnownCounts series_of(Truth truth, int periods, double memory, double cases, unsigned seed) {
  std::mt19937 random(seed);
  return draw_counts(drifting_risks(truth, series_side, periods, memory, random), cases, random);
}

/// Each row of the grid is a group.
Labels rows_as_groups() {
  Labels labels;
  for (int area = 0; area < series_areas; ++area) {
    labels.ids.push_back("a" + std::to_string(area));
    labels.groups.push_back(std::to_string(area / series_side));
  }
  return labels;
}

/// How far the draws' limits are from those reported, as a share of the interval's width.
double miss_of(Vector draws, double lower, double upper) {
  std::ranges::sort(draws);
  const auto tail = draws.size() / 40;
  return std::max(std::abs(draws[tail] - lower), std::abs(draws[draws.size() - tail] - upper)) /
         (upper - lower);
}

TEST_CASE("draws, intervals, changes and totals all agree with the mean", "[long]") {
  const auto [loss, periods, memory, stated] =
      GENERATE(table<LossKind, int, double, bool>({{LossKind::poisson, 6, 0.8, false},
                                                   {LossKind::poisson, 6, 1, false},
                                                   {LossKind::binomial, 6, 0.8, false},
                                                   {LossKind::gaussian, 6, 0.8, false},
                                                   {LossKind::poisson, 1, 1, false},
                                                   {LossKind::poisson, 4, 0.8, true}}));
  const int baseline = GENERATE(1, 3);
  CAPTURE(name_of(loss), periods, memory, stated, baseline);
  Signal signal = series_of(Truth::sharp, periods, memory, 6, 2).signal;
  signal.value[5] = std::nan("");
  const bool counts = loss != LossKind::gaussian;
  if (!counts) signal.population.clear();
  EstimateModel model;
  model.loss = loss;
  model.draws = 4000;
  if (periods > 1) model.baseline = std::to_string(baseline);
  if (stated) model.beta = 1;
  const Estimate found = estimate(series_map(), signal, {}, model, {}, {}, rows_as_groups());

  const auto check_against = [&, periods = periods](const Estimate& of, const DenseMatrix& draws) {
    const auto units = draws.rows() / periods;
    double level_misses = 0, change_misses = 0;
    for (Eigen::Index cell = 0; cell < draws.rows(); ++cell) {
      const double lower = (counts ? of.rate_lower : of.filtered_lower)[cell],
                   upper = (counts ? of.rate_upper : of.filtered_upper)[cell];
      CHECK(draws.row(cell).mean() ==
            Approx((counts ? of.rate : of.filtered)[cell]).margin(0.03 * (upper - lower)));
      level_misses += miss_of(draws.row(cell), lower, upper);
      if (cell < baseline * units) {
        CHECK((periods == 1 || std::isnan(of.change[cell])));
        continue;
      }
      Eigen::ArrayXd before = Eigen::ArrayXd::Zero(draws.cols()), changes = draws.row(cell);
      double mean_before = 0;
      for (int back = 1; back <= baseline; ++back) {
        before += draws.row(cell - back * units).transpose().array() / baseline;
        mean_before += of.filtered[cell - back * units] / baseline;
      }
      counts ? changes /= before : changes -= before;
      CHECK(of.change[cell] ==
            Approx(counts ? of.filtered[cell] / mean_before : of.filtered[cell] - mean_before));
      CHECK(of.rising[cell] ==
            Approx((changes > (counts ? 1 : 0)).cast<double>().mean()).margin(0.06));
      change_misses += miss_of(changes, of.change_lower[cell], of.change_upper[cell]);
    }
    CHECK(level_misses < 0.05 * static_cast<double>(draws.rows()));
    CHECK(change_misses < 0.05 * static_cast<double>(draws.rows()));
  };
  const DenseMatrix drawn = DenseMatrix::Map(found.draws.data(), std::ssize(found.filtered), 4000);
  check_against(found, drawn);

  DenseMatrix of_groups = DenseMatrix::Zero(series_side * periods, drawn.cols());
  for (int group = 0; group < of_groups.rows(); ++group) {
    Vector weights = Vector::Ones(series_side);
    if (counts)
      weights = Vector::Map(&signal.population[group % series_side * series_side], series_side);
    of_groups.row(group) =
        weights.transpose() * drawn.middleRows(group * series_side, series_side) / weights.sum();
    const double sum = Vector::Map(&found.filtered[group * series_side], series_side).sum();
    CHECK(found.groups->filtered[group] == Approx(counts ? sum : sum / series_side));
  }
  check_against(*found.groups, of_groups);
  CHECK(found.groups->status[0] == AreaStatus::filled);
}

TEST_CASE("more cases in a cell never lower its exceedance or its chance of rising", "[long]") {
  const unsigned seed = GENERATE(range(0U, 12U));
  CAPTURE(seed);
  Signal signal =
      series_of(static_cast<Truth>(seed % 4), 8, seed < 6 ? 1 : 0.9, std::pow(5, seed % 3), seed)
          .signal;
  const std::size_t cell = series_areas + 37 * seed % (7 * series_areas);
  Estimate last = estimate(series_map(), signal);
  for (const int more : {1, 2, 5, 40}) {
    signal.value[cell] += more;
    const Estimate now = estimate(series_map(), signal);
    CHECK(now.exceedance[cell] >= last.exceedance[cell] - 0.01);
    CHECK(now.rising[cell] >= last.rising[cell] - 0.01);
    last = now;
  }
}

TEST_CASE("the order of the areas, the threads and the seed change no estimate", "[long]") {
  const int periods = GENERATE(1, 5);
  const Signal signal = series_of(Truth::sharp, periods, 0.9, 5, 7).signal;
  const Labels labels = rows_as_groups();
  EstimateModel model;
  model.draws = 3;
  Options options;
  options.threads = 1;
  const Estimate found = estimate(series_map(), signal, {}, model, options, {}, labels);

  std::vector<int> place(series_areas);
  std::iota(place.begin(), place.end(), 0);
  std::ranges::shuffle(place, std::mt19937(1));
  const auto moved = [&]<class Value>(const std::vector<Value>& values) {
    std::vector<Value> result(values.size());
    for (std::size_t cell = 0; cell < values.size(); ++cell)
      result[cell - cell % series_areas + place[cell % series_areas]] = values[cell];
    return result;
  };
  std::vector<Edge> edges = series_map().edges();
  for (Edge& edge : edges) edge = {place[edge.to], place[edge.from]};
  options.threads = 3;
  const Estimate shuffled =
      estimate(Graph(series_areas, edges),
               {periods, moved(signal.value), {}, moved(signal.population), {}, {}}, {}, model,
               options, {}, {moved(labels.ids), {}, {}, moved(labels.groups)});
  CHECK(shuffled.rate == moved(found.rate));
  CHECK(shuffled.exceedance == moved(found.exceedance));
  CHECK(shuffled.trend == moved(found.trend));
  CHECK(shuffled.groups->rate_upper == found.groups->rate_upper);
  CHECK(shuffled.draws == moved(found.draws));

  options.seed = 1;
  const Estimate reseeded = estimate(series_map(), signal, {}, model, options, {}, labels);
  CHECK(reseeded.rate_upper == found.rate_upper);
  CHECK(reseeded.draws[0] != found.draws[0]);
}

TEST_CASE("a period with no counts, or no case, is estimated from the others") {
  Signal signal = series_of(Truth::smooth, 5, 1, 0.05, 3).signal;
  std::fill_n(signal.value.begin() + series_areas, series_areas, std::nan(""));
  std::fill_n(signal.value.begin() + 3 * series_areas, series_areas, 0);
  const Estimate found = estimate(series_map(), signal);
  CHECK(found.solver.status == Status::converged);
  CHECK(found.status[series_areas] == AreaStatus::filled);
  CHECK(found.status[3 * series_areas] == AreaStatus::observed);
  for (std::size_t cell = 0; cell < found.rate.size(); ++cell) {
    CHECK(0 < found.rate_lower[cell]);
    CHECK(found.rate_lower[cell] < found.rate[cell]);
    CHECK(found.rate[cell] < found.rate_upper[cell]);
  }
}

TEST_CASE("a period with no data is less sure the further it lies from the others", "[long]") {
  Signal signal = series_of(Truth::smooth, 8, 0.9, 20, 5).signal;
  std::fill_n(signal.value.rbegin(), series_areas, std::nan(""));
  const auto width_of_last = [&](std::vector<double> times) {
    const Estimate found =
        estimate(series_map(), signal, {}, {}, {}, {}, {{}, {}, std::move(times)});
    return std::log(found.change_upper.back() / found.change_lower.back());
  };
  CHECK(width_of_last({0, 7, 14, 21, 28, 35, 42, 49}) == width_of_last({}));
  CHECK(width_of_last({0, 7, 14, 21, 28, 35, 42, 140}) > 1.5 * width_of_last({}));
}

TEST_CASE("Gaussian values are compared with their own period's mean, in any units", "[long]") {
  std::mt19937 random(6);
  Signal signal;
  signal.periods = 6;
  for (int cell = 0; cell < 6 * series_areas; ++cell) {
    const int period = cell / series_areas;
    signal.value.push_back(std::normal_distribution(10.0 * period * period, 1.0)(random));
  }
  EstimateModel model;
  if (GENERATE(false, true)) model.beta = 3;
  const Estimate found = estimate(series_map(), signal, {}, model);
  CHECK(std::ranges::count(found.signal, 0) >= 0.98 * 6 * series_areas);
  CHECK(std::ranges::count(found.trend, 1) == 5 * series_areas);
  CHECK(found.overall->change[2] == Approx(30).margin(1));
  if (model.beta) return;
  for (double& value : signal.value) value = 1e6 * value - 3e9;
  const Estimate restated = estimate(series_map(), signal);
  CHECK(restated.change_upper.back() == Approx(1e6 * found.change_upper.back()).epsilon(1e-3));
}

TEST_CASE("counts in the millions on a flat map make next to no signals or trends", "[long]") {
  Share listed;
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Estimate found = estimate(series_map(), series_of(Truth::flat, 8, 1, 5e6, seed).signal);
    for (std::size_t cell = 0; cell < found.signal.size(); ++cell)
      listed.add(found.signal[cell] != 0 || found.trend[cell] != 0);
  }
  CHECK(listed.value() < 0.03);
}

TEST_CASE("a jump of the whole map does not pay for trends in other periods", "[long]") {
  std::mt19937 random(1);
  DenseMatrix levels = DenseMatrix::Zero(series_areas, 8);
  levels.rightCols(4).setConstant(std::log(2));
  const Estimate found = estimate(series_map(), draw_counts(levels, 15, random).signal);
  for (int period = 1; period < 8; ++period) {
    double doubt = 0, listed = 0;
    for (int cell = period * series_areas; cell < (period + 1) * series_areas; ++cell) {
      if (found.trend[cell] == 0) continue;
      doubt += std::min(found.rising[cell], 1 - found.rising[cell]);
      ++listed;
    }
    CHECK(doubt <= 0.05 * listed);
    if (period == 4) CHECK(listed == series_areas);
  }
}

TEST_CASE("a group with an area that has no estimate has no observed total") {
  const Signal signal{1, {4, 7, std::nan(""), 5}, {}, {900, 900, 900, 900}, {}, {}};
  const Estimate found = estimate(Graph(4, {{0, 1}, {1, 3}}), signal, {}, {}, {}, {},
                                  {{}, {}, {}, {"a", "b", "b", "a"}});
  CHECK(found.groups->observed[0] == 9);
  CHECK(std::isnan(found.groups->observed[1]));
  CHECK(found.groups->status[1] == AreaStatus::filled);
}

TEST_CASE("a baseline that the data do not hold, or too many draws, is refused") {
  const Signal signal = series_of(Truth::flat, 3, 1, 5, 1).signal;
  const auto with_baseline = [&](const char* text) {
    EstimateModel model;
    model.baseline = text;
    return estimate(series_map(), signal, {}, model, {}, {}, {{}, {"2019", "2020", "2021"}});
  };
  CHECK_THROWS_WITH(with_baseline("2019"), says("as in 2019..2019"));
  CHECK_THROWS_WITH(with_baseline("2018..2019"), says("no period '2018'"));
  CHECK_THROWS_WITH(with_baseline("2020..2019"), says("ends before it begins"));
  CHECK_THROWS_WITH(with_baseline("2020..2021"), says("no later period"));
  CHECK_THROWS_WITH(with_baseline("0"), says("whole number from 1"));
  EstimateModel model;
  model.draws = 2'000'000;
  CHECK_THROWS_WITH(estimate(series_map(), signal, {}, model), says("too many"));
  CHECK_THROWS_WITH(estimate(series_map(), signal, {}, {}, {}, {}, {{}, {}, {1, 3, 2}}),
                    says("period 3"));
}

}  // namespace
}  // namespace gsom::testing
