#include "solver/methods/dual_ascent.hpp"

#include <random>

#include "gsom/operators.hpp"
#include "gsom/solver.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

TEST_CASE("sweeps in single precision reach a double's accuracy, in any units") {
  const double unit = GENERATE(1e-60, 1.0, 1e60), row_unit = GENERATE(-1e-50, 1.0);
  const int order = GENERATE(2, 3);
  CAPTURE(unit, row_unit, order);
  std::mt19937 random(order);
  Vector y(144), weights(144);
  for (double& value : y) value = static_cast<double>(random() % 1000) / 100;
  for (double& weight : weights) weight = 1 + static_cast<double>(random() % 4);
  const SparseMatrix rows = difference_operator(grid_graph(12, 12), order);
  const double beta = 0.02;
  Options by_admm;
  by_admm.method = Method::admm;
  by_admm.tolerance = 1e-13;
  const Vector expected = solve(*gaussian_loss(y, weights), rows, beta, 0, by_admm).x;

  const auto loss = gaussian_loss(unit * y, weights);
  const auto& smooth = dynamic_cast<const Smooth&>(*loss);
  const SparseMatrix scaled = row_unit * rows;
  const Penalty penalty(scaled, Vector::Constant(rows.rows(), beta * unit / std::abs(row_unit)));
  Certifier certifier(smooth, penalty);
  DualAscent ascent(penalty, smooth.scale());
  Iterate point{smooth.start(), Vector::Zero(penalty.rows()), {}, {}};
  certifier.certify(point);
  for (int burst = 0; burst < 30; ++burst) {
    ascent.set_model(point, certifier);
    for (int sweep = 0; sweep < 40; ++sweep) ascent.sweep();
    ascent.add_changes(Iterate(point), point);
    certifier.certify(point);
  }
  CHECK(point.certificate.gap < 1e-12);
  CHECK((point.x / unit - expected).lpNorm<Eigen::Infinity>() < 1e-6);
}

TEST_CASE("sweeps are refused around a hub, where they would be mostly padding") {
  constexpr int spokes = 1600;
  std::vector<Edge> edges;
  for (int leaf = 1; leaf <= spokes; ++leaf) edges.push_back({0, leaf});
  const auto usable = [](const Graph& graph) {
    const SparseMatrix rows = difference_operator(graph, 3);
    const Penalty penalty(rows, Vector::Ones(rows.rows()));
    return DualAscent(penalty, {}).usable();
  };
  CHECK_FALSE(usable(Graph(spokes + 1, edges)));
  CHECK(usable(grid_graph(40, 40)));
}

}  // namespace
}  // namespace gsom
