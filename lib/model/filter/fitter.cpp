#include "model/filter/fitter.hpp"

#include <optional>
#include <utility>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/team.hpp"
#include "gsom/operators.hpp"
#include "model/filter/fused_start.hpp"
#include "solver/losses/area_effects.hpp"
#include "solver/methods/by_cuts.hpp"

namespace gsom {
namespace {

void check_operator_size(Eigen::Index entries) {
  if (entries <= limits::operator_entries) return;
  fail(
      "The operator would have {} entries, past the limit of {}. Use a lower order or fewer "
      "periods.",
      entries, limits::operator_entries);
}

/// I ⊗ space, above time ⊗ I.
SparseMatrix space_time_operator(const SparseMatrix& space, const SparseMatrix& time) {
  const Eigen::Index areas = space.cols(), periods = time.cols();
  const Eigen::Index entries = periods * space.nonZeros() + areas * time.nonZeros();
  check_operator_size(entries);
  SparseMatrix result(periods * space.rows() + areas * time.rows(), areas * periods);
  result.reserve(entries);
  Eigen::Index row = 0;
  const auto add = [&](const SparseMatrix& from, int from_row, Eigen::Index step,
                       Eigen::Index first) {
    result.startVec(row);
    for (SparseMatrix::InnerIterator entry(from, from_row); entry; ++entry) {
      result.insertBack(row, first + step * entry.index()) = entry.value();
    }
    ++row;
  };
  for (int period = 0; period < periods; ++period) {
    for (int k = 0; k < space.rows(); ++k) add(space, k, 1, period * areas);
  }
  for (int k = 0; k < time.rows(); ++k) {
    for (int area = 0; area < areas; ++area) add(time, k, areas, area);
  }
  result.finalize();
  return result;
}

}  // namespace

Fitter::Fitter(const Graph& graph, const Layout& layout, const Options& options)
    : graph_(graph), layout_(layout), options_(options) {}

Engine& Fitter::engine() {
  if (engine_) return *engine_;
  const Team team(options_.threads);
  SparseMatrix penalty = difference_operator(graph_, layout_.order);
  if (layout_.periods > 1) {
    penalty = space_time_operator(
        penalty, layout_.order_time > 0
                     ? difference_operator(grid_graph(1, layout_.periods), layout_.order_time)
                     : SparseMatrix(0, layout_.periods));
  }
  cell_of_row_.resize(penalty.rows());
  for (int row = 0; row < penalty.rows(); ++row) {
    if (const SparseMatrix::InnerIterator entry(penalty, row); entry)
      cell_of_row_[row] = entry.index();
  }
  engine_ =
      std::make_unique<Engine>(penalty, options_, layout_.order_time > 0 ? layout_.periods : 1);
  if (!exact_zeros_) engine_->skip_exact_zeros();
  return *engine_;
}

Links Fitter::links(const Parameters& parameters) const {
  const int areas = graph_.nodes();
  const Eigen::Index periods = layout_.periods, linked = layout_.order_time * (periods - 1);
  check_operator_size(2 * (periods * std::ssize(graph_.edges()) + linked * areas));
  std::vector<Link> pattern;
  pattern.reserve(graph_.edges().size());
  const auto add = [&](int from, int to, double capacity) {
    if (capacity > 0) pattern.push_back({from, to, capacity});
  };
  for (std::size_t index = 0; const Edge edge : graph_.edges())
    add(edge.from, edge.to, parameters.beta * graph_.weight(index++));
  for (int area = 0; area < areas; ++area) add(area, Link::ground, parameters.sparsity);
  for (int area = 0; area < areas && linked > 0; ++area)
    add(area, area + areas, parameters.beta_time);
  return {std::move(pattern), areas, layout_.periods};
}

Vector Fitter::row_weights(const Vector& settled, const Parameters& parameters) const {
  const int rows_in_space = layout_.periods * rows_in_a_period();
  Vector weights(cell_of_row_.size());
  for (int row = 0; row < weights.size(); ++row) {
    const double beta = row < rows_in_space ? parameters.beta : parameters.beta_time;
    weights[row] = settled.size() == 0 || settled[cell_of_row_[row]] == 0 ? beta : 0;
  }
  return weights;
}

/// For each cell: 0 if the solver has to find it; NaN if no data are linked to it; and ∓∞ if all
/// the linked counts are zero or all are full, so that no finite trend is best.
Vector Fitter::settled_values(const Separable& loss, const Parameters& parameters) const {
  const int areas = graph_.nodes();
  const bool over_time = layout_.order_time > 0 && parameters.beta_time > 0;
  const auto group_of = [&](int cell) {
    const int area = cell % areas;
    return (over_time ? 0 : cell - area) +
           (parameters.beta > 0 ? graph_.component_of()[area] : area);
  };
  Vector group = Vector::Constant(loss.size(), std::nan(""));
  for (int cell = 0; cell < loss.size(); ++cell) {
    if (!loss.observed(cell)) continue;
    const int direction = parameters.sparsity > 0 ? 0 : loss.falling_direction(cell);
    const double end = direction < 0 ? parameters.at_least : parameters.at_most;
    const double own = direction != 0 && std::isinf(end) ? end : 0;
    double& shared = group[group_of(cell)];
    shared = std::isnan(shared) || shared == own ? own : 0;
  }
  Vector settled(loss.size());
  for (int cell = 0; cell < loss.size(); ++cell) settled[cell] = group[group_of(cell)];
  return settled;
}

Trend Fitter::fit(const Observations& data, const Parameters& parameters, const Solution* start) {
  Trend trend;
  trend.cell_loss = data.make_loss();
  // With a value in every cell, only counts can settle anything.
  const bool all_open = !data.counts() && data.size.minCoeff() > 0;
  const Vector settled = all_open ? Vector() : settled_values(*trend.cell_loss, parameters);
  if (settled.array().isInf().any()) {
    Observations unsettled = data;
    unsettled.size = (settled.array() == 0).select(data.size, 0);
    trend.cell_loss = unsettled.make_loss();
  }
  std::shared_ptr<const AreaEffects> with_effects;
  if (parameters.area_effects > 0) {
    with_effects = std::make_shared<AreaEffects>(trend.cell_loss, parameters.area_effects);
  }
  trend.loss = with_effects ? with_effects : trend.cell_loss;

  if (layout_.order == 1 && layout_.order_time <= 1 && options_.method == Method::gsom &&
      !parameters.bounded() && suits_cuts(*trend.loss, options_)) {
    trend.solution = solve_on_links(*trend.loss, links(parameters), options_, start);
  } else {
    Engine& solver = engine();
    if (const int cells = data.cells(); parameters.bounded() || solver.constraints() != nullptr) {
      solver.constrain({cells, Vector::Constant(cells, parameters.at_least),
                        Vector::Constant(cells, parameters.at_most)});
    }
    trend.row_weights = row_weights(settled, parameters);
    const std::optional<Solution> fused =
        fused_start(graph_, layout_, solver, *trend.loss, parameters);
    trend.solution =
        solver.solve(*trend.loss, trend.row_weights, parameters.sparsity, fused ? &*fused : start);
  }
  trend.x = trend.solution.x;
  if (!all_open) trend.x = (settled.array() == 0).select(trend.x, settled);
  if (with_effects) trend.effects = with_effects->effects(trend.solution.x);
  return trend;
}

}  // namespace gsom
