// Whether an estimate's intervals and signals mean what they say. docs/accuracy.md has the same on
// real maps and at length.
#include <algorithm>

#include "gsom/operators.hpp"
#include "support/catch.hpp"
#include "support/known_risks.hpp"

namespace gsom::testing {
namespace {

/// Whether the lists' mean false share is within two standard errors of `fdr`. Neighbours err
/// together, so it is the maps that are counted. An empty list has no false share.
bool keeps_to(const std::vector<Share>& lists, double fdr) {
  Eigen::ArrayXd shares(lists.size());
  for (int map = 0; map < shares.size(); ++map) shares[map] = lists[map].value();
  const auto maps = static_cast<double>(lists.size());
  const double error = std::sqrt((shares - shares.mean()).square().sum() / (maps - 1) / maps);
  UNSCOPED_INFO("The false share is " << shares.mean() << ", give or take " << error);
  return shares.mean() <= fdr + 2 * error;
}

TEST_CASE("one map's intervals cover, and each list of signals keeps to its share", "[long]") {
  const Truth truth = GENERATE(Truth::flat, Truth::smooth, Truth::sharp, Truth::rough);
  const auto [cases, suppressed] =
      GENERATE(table<double, bool>({{0.2, false}, {3, false}, {3, true}, {200, false}}));
  CAPTURE(static_cast<int>(truth), cases, suppressed);
  constexpr int side = 14, maps = 6;
  Share covered;
  for (const double threshold : {1.0, 1.5, 2.0}) {
    std::vector<Share> false_highs(maps), false_lows(maps);
    for (int map = 0; map < maps; ++map) {
      std::mt19937 random(map + static_cast<int>(100 * threshold));
      KnownCounts drawn = draw_counts(log_risks(truth, side, random), cases, random);
      if (suppressed) suppress_small_counts(drawn.signal, 1);
      EstimateModel model;
      model.threshold = threshold;
      const Estimate found = estimate(grid_graph(side, side), drawn.signal, {}, model);
      for (int area = 0; area < side * side; ++area) {
        covered.add(found.filtered_lower[area] <= drawn.means[area] &&
                    drawn.means[area] <= found.filtered_upper[area]);
        if (found.signal[area] > 0) false_highs[map].add(drawn.risks[area] < threshold + 1e-9);
        if (found.signal[area] < 0) false_lows[map].add(drawn.risks[area] > threshold - 1e-9);
      }
    }
    CAPTURE(threshold);
    CHECK(keeps_to(false_highs, 0.05));
    CHECK(keeps_to(false_lows, 0.05));
  }
  CHECK(covered.value() >= 0.93);
}

TEST_CASE("a flat map with small counts hidden has no signals, and keeps its total", "[long]") {
  const double lowest_hidden = GENERATE(0, 1);
  Share signals;
  for (int seed = 0; seed < 3; ++seed) {
    std::mt19937 random(seed);
    KnownCounts drawn = draw_counts(DenseMatrix::Zero(144, 1), 1.5, random);
    suppress_small_counts(drawn.signal, lowest_hidden);
    const Estimate found = estimate(grid_graph(12, 12), drawn.signal);
    for (const int signal : found.signal) signals.add(signal != 0);
    CHECK(found.overall->filtered_lower[0] < 1.5 * 144 * 1.1);
    CHECK(found.overall->filtered_upper[0] > 1.5 * 144 / 1.1);
  }
  CHECK(signals.value() <= 0.02);
}

TEST_CASE("a series' cells, changes and groups are covered, and few trends are false", "[long]") {
  const double memory = GENERATE(1.0, 0.9), cases = GENERATE(1.0, 25.0);
  const ChangeKind kind = GENERATE(ChangeKind::rate, ChangeKind::risk);
  CAPTURE(memory, cases, static_cast<int>(kind));
  constexpr int side = 12, areas = side * side, periods = 10, in_a_group = 12;
  Labels labels;
  for (int area = 0; area < areas; ++area)
    labels.groups.push_back(std::to_string(area / side / 3 * 3 + area % side / 4));
  EstimateModel model;
  model.change = kind;
  Share cells, changes, groups, group_changes;
  std::vector<Share> false_trends(4);
  for (int seed = 0; seed < 4; ++seed) {
    std::mt19937 random(seed);
    const KnownCounts drawn =
        draw_counts(drifting_risks(Truth::rough, side, periods, memory, random), cases, random);
    const Estimate found =
        estimate(grid_graph(side, side), drawn.signal, {}, model, {}, {}, labels);
    const Estimate& totals = *found.groups;
    constexpr int count = areas / in_a_group;
    std::vector<double> sums(count * periods), whole(periods);
    for (int cell = 0; cell < areas * periods; ++cell) {
      sums[cell / areas * count + std::stoi(labels.groups[cell % areas])] += drawn.means[cell];
      whole[cell / areas] += drawn.means[cell];
    }
    const auto judge = [&](const Estimate& of, const std::vector<double>& means, int units,
                           Share& levels, Share& ratios) {
      for (int cell = 0; cell < units * periods; ++cell) {
        levels.add(of.filtered_lower[cell] <= means[cell] &&
                   means[cell] <= of.filtered_upper[cell]);
        if (cell < units) continue;
        const int period = cell / units;
        const double change = means[cell] / means[cell - units] /
                              (kind == ChangeKind::risk ? whole[period] / whole[period - 1] : 1);
        ratios.add(of.change_lower[cell] <= change && change <= of.change_upper[cell]);
        if (units == areas && of.trend[cell] != 0)
          false_trends[seed].add(of.trend[cell] * (change - 1) < 1e-9);
      }
    };
    judge(found, drawn.means, areas, cells, changes);
    judge(totals, sums, count, groups, group_changes);
  }
  for (const Share& covered : {cells, changes, groups, group_changes})
    CHECK(covered.value() >= 0.93);
  if (memory < 1) {
    CHECK(cells.value() <= 0.99);
    CHECK(keeps_to(false_trends, model.fdr));
  } else {
    double wrong = 0;
    for (const Share& trends : false_trends) wrong += trends.hits;
    CHECK(wrong < (kind == ChangeKind::risk ? 0.002 : 0.01) * changes.tries);
  }
}

/// Draws of the log risks from the stated model, by Metropolis steps on one area at a time.
DenseMatrix sample_exactly(const Graph& graph, const Signal& signal, int order, double beta,
                           int draws) {
  const DenseMatrix rows = difference_operator(graph, order);
  std::mt19937 random(1);
  std::normal_distribution<double> step(0, 0.5 / order);
  std::exponential_distribution<double> allowance;
  std::vector<double> level(graph.nodes()), differences(rows.rows());
  std::vector<std::vector<std::pair<int, double>>> columns(graph.nodes());
  for (int area = 0; area < graph.nodes(); ++area) {
    for (int row = 0; row < rows.rows(); ++row) {
      if (rows(row, area) != 0) columns[area].emplace_back(row, rows(row, area));
    }
  }
  constexpr int burn_in = 100, sweeps_a_draw = 10;
  DenseMatrix kept(graph.nodes(), draws);
  for (int sweep = 0; sweep < (burn_in + draws) * sweeps_a_draw; ++sweep) {
    for (int area = 0; area < graph.nodes(); ++area) {
      const double move = step(random);
      double rise = signal.expected[area] * std::exp(level[area]) * std::expm1(move) -
                    signal.value[area] * move;
      for (const auto& [row, entry] : columns[area])
        rise += beta * (std::abs(differences[row] + entry * move) - std::abs(differences[row]));
      if (rise > allowance(random)) continue;
      level[area] += move;
      for (const auto& [row, entry] : columns[area]) differences[row] += entry * move;
    }
    if (const int draw = sweep / sweeps_a_draw - burn_in; draw >= 0)
      kept.col(draw) = Vector::Map(level.data(), graph.nodes());
  }
  return kept;
}

TEST_CASE("a stated model's means, limits and total agree with exact sampling", "[long]") {
  const int order = GENERATE(1, 2);
  const double cases = GENERATE(1.0, 8.0);
  CAPTURE(order, cases);
  constexpr int side = 5, draws = 8000;
  std::mt19937 random(4);
  Signal signal = draw_counts(log_risks(Truth::rough, side, random), cases, random).signal;
  signal.population.clear();
  signal.expected.assign(side * side, cases);
  EstimateModel model;
  model.order = order;
  model.beta = 1.5 / order;
  const Graph graph = grid_graph(side, side);
  const Estimate found = estimate(graph, signal, {}, model);
  const DenseMatrix risks = sample_exactly(graph, signal, order, 1.5 / order, draws).array().exp();

  // The errors of the mean and of the limits, in posterior standard deviations.
  const auto errors_of = [](Vector sampled, double mean, double lower,
                            double upper) -> Eigen::Array3d {
    std::ranges::sort(sampled);
    const double deviation = std::sqrt((sampled.array() - sampled.mean()).square().mean());
    return Eigen::Array3d(mean - sampled.mean(), lower - sampled[draws / 40],
                          upper - sampled[draws - draws / 40]) /
           deviation;
  };
  Eigen::Array3d squares = Eigen::Array3d::Zero();
  for (int area = 0; area < side * side; ++area) {
    squares +=
        errors_of(risks.row(area), found.risk[area], found.risk_lower[area], found.risk_upper[area])
            .square() /
        (side * side);
    CHECK(found.exceedance[area] ==
          Approx((risks.row(area).array() > 1).cast<double>().mean()).margin(0.05));
  }
  CHECK(std::sqrt(squares[0]) < 0.06);
  CHECK(std::sqrt(squares.tail<2>().maxCoeff()) < 0.2);
  const Estimate& whole = *found.overall;
  CHECK(errors_of(risks.colwise().mean(), whole.risk[0], whole.risk_lower[0], whole.risk_upper[0])
            .abs()
            .maxCoeff() < 0.35);
}

}  // namespace
}  // namespace gsom::testing
