#include "model/clusters/null/spread.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "model/clusters/tuning.hpp"

namespace gsom::clusters {
namespace {

/// A cell of the past, with its residual restored to the size that it had before the fit.
struct PastCell {
  double variance, square, cube;
  double kept;  ///< The share of its variance that the fit left in the residual.
};

std::vector<PastCell> past_cells(const Counts& past, const Means& means) {
  DenseMatrix variances(past.areas, past.periods);
  for (int cell = 0; cell < past.cells(); ++cell)
    variances(cell) = past.variance(cell, means.expected[cell]);
  const Vector of_areas = variances.rowwise().sum(), of_periods = variances.colwise().sum();
  constexpr double least_kept = 0.1;
  std::vector<PastCell> cells;
  for (int cell = 0; cell < past.cells(); ++cell) {
    const double variance = variances(cell), residual = means.filled[cell] - means.expected[cell];
    const double kept = (1 - variance / of_areas[cell % past.areas]) *
                        (1 - variance / of_periods[cell / past.areas]);
    if (!(variance > 0 && kept > least_kept)) continue;
    cells.push_back({variance, residual * residual / kept + means.doubt[cell],
                     std::pow(residual / kept, 3), kept});
  }
  return cells;
}

/// Regresses the squared residuals on the variance and its square, with no slope below 0.
void learn_dispersion(const std::vector<PastCell>& cells, Spread& spread) {
  constexpr int rounds = 8;
  for (int round = 0; round < rounds; ++round) {
    Eigen::Matrix2d products = Eigen::Matrix2d::Zero();
    Eigen::Vector2d sums = Eigen::Vector2d::Zero();
    for (const PastCell& cell : cells) {
      const double dispersion = spread.dispersion(cell.variance), all = dispersion * cell.variance;
      // One over the variance of a negative binomial residual's square, but for a factor.
      const double weight = cell.kept / (all * (all + 3 * dispersion * dispersion));
      const Eigen::Vector2d terms(cell.variance, cell.variance * cell.variance);
      products += weight * terms * terms.transpose();
      sums += weight * (cell.square - cell.variance) * terms;
    }
    constexpr double distinct = 1e-9;
    Eigen::Vector2d slopes(-1, -1);
    if (products.determinant() > distinct * products(0, 0) * products(1, 1))
      slopes = products.inverse() * sums;
    if (slopes.minCoeff() < 0) {
      const Eigen::Vector2d alone = sums.cwiseMax(0).cwiseQuotient(products.diagonal());
      const int better = alone[1] * sums[1] > alone[0] * sums[0] ? 1 : 0;
      slopes.setZero();
      slopes[better] = alone[better];
    }
    spread.batches = slopes[0];
    spread.wavering = slopes[1];
  }
}

bool has_heavy_tails(const std::vector<PastCell>& cells, const Spread& spread) {
  double found = 0, unit = 0;
  for (const PastCell& cell : cells) {
    const double dispersion = spread.dispersion(cell.variance);
    const double extra = (dispersion - 1) * cell.variance;
    const double weight = 1 / (cell.variance * dispersion * dispersion);
    found += weight * (cell.cube - cell.variance - 3 * extra);
    unit += weight * extra * extra / cell.variance;
  }
  return found > tuning::past::heavy_skew * unit;
}

/// Single areas, then patches of about four of the last, and at last the whole map.
std::vector<Swing> nested_patches(Graph graph) {
  constexpr int joined = 4, fewest = 3;
  std::vector<Swing> levels{{std::vector<int>(graph.nodes()), graph.nodes()}};
  std::iota(levels[0].patch_of.begin(), levels[0].patch_of.end(), 0);
  while (!graph.edges().empty()) {
    std::vector<int> larger(graph.nodes(), -1);
    int patches = 0;
    for (int patch = 0; patch < graph.nodes(); ++patch) {
      if (larger[patch] >= 0) continue;
      const auto neighbours = graph.neighbours(patch);
      int size = 1;
      for (const int other : neighbours) {
        if (larger[other] >= 0 || size == joined) continue;
        larger[other] = patches;
        ++size;
      }
      larger[patch] = size > 1 || neighbours.empty() ? patches++ : larger[neighbours[0]];
    }
    if (patches < fewest) break;
    Swing next{levels.back().patch_of, patches};
    for (int& patch : next.patch_of) patch = larger[patch];
    levels.push_back(std::move(next));
    std::vector<Edge> edges = graph.edges();
    for (Edge& edge : edges) edge = {larger[edge.from], larger[edge.to]};
    graph = Graph(patches, std::move(edges));
  }
  levels.push_back({std::vector<int>(levels[0].patches), 1});
  return levels;
}

/// Sums of products over the pairs of cells that share a patch.
struct PairSums {
  double same_period = 0, other_periods = 0;

  /// `values` has a row for each area and a column for each period.
  void add(const Swing& level, const DenseMatrix& values) {
    DenseMatrix totals = DenseMatrix::Zero(level.patches, values.cols());
    for (int area = 0; area < values.rows(); ++area)
      totals.row(level.patch_of[area]) += values.row(area);
    same_period += totals.squaredNorm();
    other_periods += totals.rowwise().sum().squaredNorm() - totals.squaredNorm();
  }
};

struct Covariance {
  double value = 0;
  double precision = 0;  ///< One over its variance if there are no swings. 0 if it is unknown.
};

/// The variance that each level's swings add to the covariance at the next. A covariance can only
/// fall with the level, so one that is not above the next is pooled with it. Merely cutting
/// off the differences at 0 would take noise for swings, and hide outbreaks.
std::vector<double> added_by_levels(const std::vector<Covariance>& covariances) {
  struct Pool : Covariance {
    int last_level;
  };
  std::vector<Pool> pools;
  for (int level = 0; level < std::ssize(covariances); ++level) {
    if (covariances[level].precision == 0) continue;
    Pool pool{covariances[level], level};
    for (; !pools.empty(); pools.pop_back()) {
      const Pool& finer = pools.back();
      if (finer.value > pool.value) break;
      pool.precision += finer.precision;
      pool.value += (finer.value - pool.value) * finer.precision / pool.precision;
    }
    pools.push_back(pool);
  }
  std::vector<double> added(covariances.size());
  const bool plain = std::ranges::any_of(pools, [&](const Pool& pool) {
    return (pool.value - pools.back().value) * std::sqrt(pool.precision) >
           tuning::past::plain_swings;
  });
  const double margin = plain ? tuning::past::swing_margin : 1;
  for (std::size_t at = 0; at + 1 < pools.size(); ++at)
    added[pools[at].last_level] = margin * (pools[at].value - pools[at + 1].value);
  return added;
}

/// Does in the past what the test does now: it compares a run of periods with all those before.
/// The errors' covariance, among the pairs that first share a patch at each level, gives the
/// swings.
std::vector<Swing> learn_swings(const Graph& graph, const Counts& past, const Means& means,
                                const Spread& spread, int recent) {
  DenseMatrix variances(past.areas, past.periods);
  for (int cell = 0; cell < past.cells(); ++cell)
    variances(cell) = past.variance(cell, means.expected[cell]);
  const DenseMatrix dispersions =
      variances.unaryExpr([&](double variance) { return spread.dispersion(variance); });
  const DenseMatrix residuals = (means.filled - means.expected).reshaped(past.areas, past.periods);

  std::vector<Swing> levels = nested_patches(graph);
  const int count = std::ssize(levels), first = past.periods / 2;
  const int span = std::min(std::max(recent, 2), past.periods - first);
  std::vector<PairSums> errors(count), sizes(count);
  for (int start = first; start + span <= past.periods; ++start) {
    const Eigen::ArrayXd before = variances.leftCols(start).rowwise().sum();
    const Eigen::ArrayXd inverse = (before > 0).select(before.inverse(), 0);
    const Eigen::ArrayXd level = residuals.leftCols(start).rowwise().sum().array() * inverse;
    const Eigen::ArrayXXd weights =
        dispersions.middleCols(start, span).array().inverse().colwise() * (before * inverse);
    const Eigen::ArrayXXd size = weights * variances.middleCols(start, span).array();
    const Eigen::ArrayXXd error =
        weights * residuals.middleCols(start, span).array() - size.colwise() * level;
    for (int at = 0; at < count; ++at) {
      errors[at].add(levels[at], error);
      sizes[at].add(levels[at], size);
    }
    // The chance error in an area's own past also lasts, but simulated maps have that already.
    const Eigen::ArrayXd noise =
        variances.cwiseProduct(dispersions).leftCols(start).rowwise().sum().array().sqrt();
    PairSums by_chance;
    by_chance.add(levels[0], size.colwise() * (noise * inverse));
    errors[0].other_periods -= by_chance.other_periods;
  }

  std::vector<Covariance> lasting, passing;
  for (int at = 0; at < count; ++at) {
    const auto among_new_pairs = [&](double PairSums::*part) {
      const auto gained = [&](const std::vector<PairSums>& sums) {
        return sums[at].*part - (at > 0 ? sums[at - 1].*part : 0);
      };
      constexpr double rounding = 1e-9;
      if (!(gained(sizes) > rounding * (sizes[at].*part))) return Covariance{};
      // Runs overlap, so a pair is counted about `span` times, and in both orders.
      return Covariance{gained(errors) / gained(sizes), gained(sizes) / (2 * span)};
    };
    lasting.push_back(among_new_pairs(&PairSums::other_periods));
    passing.push_back(at > 0 ? among_new_pairs(&PairSums::same_period) : Covariance{});
    passing.back().value -= lasting.back().value;
  }
  const std::vector<double> lasts = added_by_levels(lasting), passes = added_by_levels(passing);
  levels.pop_back();
  for (int at = 0; at + 1 < count; ++at) {
    levels[at].lasting = lasts[at];
    levels[at].passing = passes[at];
  }
  return levels;
}

}  // namespace

double Spread::own_variance(double variance) const {
  // A level that drifts lies about half as far, squared, from the past's mean within the past as it
  // does after it.
  double shared = 0;
  for (const Swing& level : swings) shared += level.passing + level.lasting / 2;
  return std::max(variance * (batches + (wavering - shared) * variance), 0.0);
}

double Spread::swing(int areas, int periods) const {
  double variance = 0;
  for (const Swing& level : swings) {
    const double size = static_cast<double>(level.patch_of.size()) / level.patches;
    variance += (level.lasting + level.passing / periods) * size / (size + std::max(areas - 1, 0));
  }
  return variance;
}

Spread learn_spread(const Graph& graph, const Counts& past, const Means& means, int recent) {
  const std::vector<PastCell> cells = past_cells(past, means);
  Spread spread;
  if (cells.empty()) return spread;
  learn_dispersion(cells, spread);
  spread.heavy_tails = has_heavy_tails(cells, spread);
  spread.swings = learn_swings(graph, past, means, spread, recent);
  // A cell with few cases says less of the variance than a normal residual does.
  for (const PastCell& cell : cells) spread.freedom += cell.kept * std::min(1.0, 2 * cell.variance);
  return spread;
}

}  // namespace gsom::clusters
