#include "model/filter/fused_start.hpp"

#include <vector>

#include "graph/weights.hpp"
#include "gsom/operators.hpp"
#include "linear/cholesky.hpp"

namespace gsom {
namespace {

using Components = std::vector<std::vector<int>>;

/// Solves L·w = b for the w whose mean over each component is 0.
class LaplacianSolver {
 public:
  LaplacianSolver(const Graph& graph, const Components& components)
      : components_(components), grounded_(lower_triangle(difference_operator(graph, 2))) {
    for (const auto& areas : components)
      grounded_.coeffRef(areas.front(), areas.front()) += typical_weight(graph);
    cholesky_ = make_cholesky(grounded_, 1);
    cholesky_->factor(grounded_);
  }

  void solve(Vector& vector) {
    cholesky_->solve(vector);
    for (const auto& areas : components_) vector(areas).array() -= vector(areas).mean();
  }

 private:
  const Components& components_;
  LowerMatrix grounded_;
  std::unique_ptr<LinearSolver> cholesky_;
};

/// Sets each component to its best constant, and returns what the multipliers must then balance.
Vector best_constants(const Components& components, const Layout& layout, const Separable& loss,
                      double sparsity, Solution& start) {
  const int areas = loss.size() / layout.periods;
  Vector slope(loss.size());
  start.x.setZero(loss.size());
  start.sparsity_multipliers.setZero(loss.size());
  for (int period = 0; period < layout.periods; ++period) {
    for (std::vector<int> cells : components) {
      for (int& cell : cells) cell += period * areas;
      loss.slopes(cells, 0, slope.data());
      const double pull = sparsity * static_cast<double>(cells.size());
      const double share = pull > 0 ? std::clamp(-slope(cells).sum() / pull, -1.0, 1.0) : 0;
      const bool at_zero = pull > 0 && std::abs(share) < 1;
      const double value =
          at_zero ? 0 : loss.common_value(cells, share * pull, -HUGE_VAL, HUGE_VAL);
      loss.slopes(cells, value, slope.data());
      start.x(cells).setConstant(value);
      start.sparsity_multipliers(cells).setConstant(share);
    }
  }
  return -(slope + sparsity * start.sparsity_multipliers);
}

}  // namespace

std::optional<Solution> fused_start(const Graph& graph, const Layout& layout, const Engine& engine,
                                    const Separable& loss, const Parameters& parameters) {
  // Below this, the general route is well enough conditioned.
  const double large = 100 * loss.scale().curvature * loss.scale().x;
  if (layout.order == 1 || layout.order_time > 0 || !loss.convex() ||
      parameters.beta * operator_scale(graph, layout.order) < large) {
    return std::nullopt;
  }
  Components components(graph.components());
  for (int area = 0; area < graph.nodes(); ++area)
    components[graph.component_of()[area]].push_back(area);
  Solution start;
  const Vector unbalanced = best_constants(components, layout, loss, parameters.sparsity, start);

  // If any move lowers the cost, the constants are not the solution. A ramp along the areas'
  // numbers is smooth where they are listed in order, as on a chain, and trying it can spare a
  // factorisation.
  const Vector ramp = Vector::LinSpaced(loss.size(), 0, loss.size() - 1);
  const double resistance = (engine.stacked().matrix * ramp).head(engine.rows()).lpNorm<1>();
  if (std::abs(unbalanced.dot(ramp)) > 2 * parameters.beta * resistance) return std::nullopt;

  LaplacianSolver laplacian(graph, components);
  // (WD)ᵀ takes D·potential to L·potential, so this one has no weights.
  const SparseMatrix incidence = difference_operator(Graph(graph.nodes(), graph.edges()), 1);
  const bool on_edges = layout.order % 2 == 1;
  const Eigen::Index rows = on_edges ? incidence.rows() : graph.nodes();
  start.multipliers.resize(rows * layout.periods);
  for (Eigen::Index period = 0; period < layout.periods; ++period) {
    Vector potential = unbalanced.segment(period * graph.nodes(), graph.nodes());
    for (int reached = 0; reached < layout.order; reached += 2) laplacian.solve(potential);
    if (on_edges) potential = (incidence * potential).eval();
    start.multipliers.segment(period * rows, rows) = potential / parameters.beta;
  }
  if (!(start.multipliers.array().abs() <= 1).all()) return std::nullopt;
  return start;
}

}  // namespace gsom
