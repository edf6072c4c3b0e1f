// With c the loss's curvature and S the inverse of the Newton matrix on the solution's face, the
// trend gives trace(S·c). Counts also move the fit through their period's overall rate, which adds
// (1ᵀc − cᵀSc)/I over that period's cells, where I is their information about the rate. That is 0
// where the trend can make up for any change in the rate, and 1 where it cannot move at all.
#include "model/filter/freedom.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "base/disjoint_sets.hpp"

namespace gsom {
namespace {

/// The dimension of the space in which the zero rows of Δ^(k), for k above 1, stay zero.
double face_dimension(const Fitter& fitter, const Vector& differences) {
  const Graph& graph = fitter.graph();
  if (fitter.layout().order % 2 == 1) {
    DisjointSets joined(graph.nodes());
    int merges = 0;
    for (int row = 0; row < differences.size(); ++row) {
      if (differences[row] == 0 && joined.join(graph.edges()[row].from, graph.edges()[row].to))
        ++merges;
    }
    return graph.nodes() - merges;
  }
  std::vector<int> kinks(graph.components());
  for (int area = 0; area < graph.nodes(); ++area)
    kinks[graph.component_of()[area]] += differences[area] != 0 ? 1 : 0;
  double dimension = 0;
  for (const int count : kinks) dimension += std::max(1, count);
  return dimension;
}

/// 1/√I for each period, or 0 where the rate was not fitted to these counts.
Vector rate_deviations(const Observations& data) {
  // A fitted rate leaves no slope at x = 0 but rounding. So do internally standardised counts.
  constexpr double no_slope = 1e-7;
  Vector deviations = Vector::Zero(data.periods);
  if (!data.counts()) return deviations;
  Evaluation at;
  data.make_loss()->evaluate(Vector::Zero(data.cells()), at);
  for (int period = 0; period < data.periods; ++period) {
    const auto cells = Eigen::seqN(period * data.areas, data.areas);
    const double information = at.curvature(cells).sum();
    if (std::abs(at.gradient(cells).sum()) < no_slope * information)
      deviations[period] = 1 / std::sqrt(information);
  }
  return deviations;
}

/// trace(S·passed_on), less each period's shiftᵀ·S·shift, at order 1, where S averages over
/// regions.
double over_regions(const Fit& fit, const Trend& trend, int areas, const Vector& curvature,
                    const Vector& passed_on, const Vector& shift) {
  const auto cells = static_cast<int>(curvature.size());
  const auto free = [&](int cell) {
    const double x = trend.x[cell];
    return !(fit.model.sparsity > 0 && x == 0) && x != fit.model.at_least && x != fit.model.at_most;
  };
  Vector numerator = Vector::Zero(cells + 1), total = numerator, shifted = numerator;
  for (int first = 0; first < cells; first += areas) {
    for (int cell = first; cell < first + areas; ++cell) {
      if (!free(cell)) continue;
      numerator[fit.region[cell]] += passed_on[cell];
      total[fit.region[cell]] += curvature[cell];
      shifted[fit.region[cell]] += shift[cell];
    }
    for (int cell = first; cell < first + areas; ++cell) {
      const double sum = std::exchange(shifted[fit.region[cell]], 0);
      numerator[fit.region[cell]] -= sum * sum;
    }
  }
  return (total.array() > 0).select(numerator.cwiseQuotient(total), 0).sum();
}

/// Each period's part of `shift` as a column. Each costs a solve, so past a few they share columns,
/// with random signs that make their cross terms vanish on average.
DenseMatrix by_period(const Vector& shift, int periods) {
  constexpr int most_columns = 16;
  if (shift.isZero(0)) return {};
  const Eigen::Index areas = shift.size() / periods;
  DenseMatrix columns = DenseMatrix::Zero(shift.size(), std::min(periods, most_columns));
  std::mt19937 random(periods);
  for (int period = 0; period < periods; ++period) {
    const auto cells = Eigen::seqN(period * areas, areas);
    columns(cells, period % most_columns) = shift(cells) * (random() % 2 == 0 ? 1 : -1);
  }
  return columns;
}

}  // namespace

double degrees_of_freedom(Fitter& fitter, const Observations& data, const Trend& trend,
                          const Fit& fit) {
  const Layout& layout = fitter.layout();
  const double deviation = fit.model.area_effects.value_or(0), sparsity = fit.model.sparsity;
  Evaluation at;
  trend.loss->evaluate(trend.solution.x, at);
  const Vector curvature = at.curvature.cwiseMax(0);
  const bool held = sparsity > 0 || fit.model.at_least || fit.model.at_most;
  const bool level_is_free = layout.order_time == 0 && !held;
  if (level_is_free && fit.model.beta == 0.0)
    return static_cast<double>((curvature.array() > 0).count());

  // An area's own effect takes this share of a change in its value, and the trend gets the rest.
  const Eigen::ArrayXd kept = curvature.array() * deviation * deviation;
  const Vector passed_on = curvature.array() * (1 - kept);
  double freedom = kept.sum();

  Vector shift = Vector::Zero(data.cells());
  const Vector deviations = level_is_free ? Vector() : rate_deviations(data);
  for (int period = 0; period < deviations.size(); ++period) {
    const auto cells = Eigen::seqN(period * data.areas, data.areas);
    shift(cells) = curvature(cells) * deviations[period];
    freedom += shift(cells).sum() * deviations[period];
  }

  if (layout.order == 1 && layout.order_time <= 1)
    return freedom + over_regions(fit, trend, data.areas, curvature, passed_on, shift);
  if (layout.periods == 1 && deviation == 0 && !held && curvature.minCoeff() > 0) {
    return face_dimension(fitter, trend.solution.differences);
  }
  return freedom + fitter.engine().trace_on_face(*trend.loss, trend.row_weights, sparsity,
                                                 trend.solution, passed_on,
                                                 by_period(shift, data.periods));
}

}  // namespace gsom
