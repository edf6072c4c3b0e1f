// The two ways in which rows are kept out of the Cholesky factor: around hubs, and between periods.
#include <random>
#include <vector>

#include "gsom/operators.hpp"
#include "solver/engine.hpp"
#include "solver/hubs/hub_rows.hpp"
#include "solver/losses/gaussian.hpp"
#include "solver/weak_rows.hpp"
#include "support/catch.hpp"
#include "support/random_graphs.hpp"

namespace gsom::sparse_factor_test {

/// A grid, in which each of the first few cells is also linked to every other one of the rest.
Graph grid_with_hubs(int side, int hubs) {
  std::vector<Edge> edges = grid_graph(side, side).edges();
  for (int hub = 0; hub < hubs; ++hub) {
    for (int other = side + hub; other < side * side; other += 2) edges.push_back({hub, other});
  }
  return {side * side, edges};
}

Vector counts(int size, std::mt19937& random) {
  return Vector::Map(testing::random_counts(size, random).data(), size);
}

TEST_CASE("the rows around hubs are restated as short ones with the same values") {
  const int order = GENERATE(3, 4), hubs = GENERATE(1, 2);
  CAPTURE(order, hubs);
  std::mt19937 random(order);
  const Graph graph = testing::with_random_weights(grid_with_hubs(20, hubs), random);
  const SparseMatrix penalty = difference_operator(graph, order);
  const HubRows found = HubRows::find(StackedRows(penalty)).value_or(HubRows());
  REQUIRE(found.count() == hubs);
  CHECK(found.lifted.nonZeros() < penalty.nonZeros() / 2);
  const Vector x = counts(400, random), expected = penalty * x;
  Vector longer(400 + found.count());
  longer << x, found.shared * x;
  const Vector z = found.lifted * longer;
  CHECK((z.head(penalty.rows()) - expected).norm() < 1e-13 * expected.norm());
  CHECK(z.tail(found.count()).norm() < 1e-13 * expected.norm());
  CHECK_FALSE(HubRows::find(StackedRows(difference_operator(graph, 2))));
}

TEST_CASE("a hub's problem has the same solution from a smaller factor") {
  const int kind = GENERATE(0, 1, 2);
  CAPTURE(kind);
  std::mt19937 random(kind);
  const SparseMatrix penalty = difference_operator(grid_with_hubs(16, 1), 3);
  const Vector y = counts(256, random), weights = Vector::Constant(penalty.rows(), 0.02);
  const auto made = kind == 0   ? gaussian_loss(y)
                    : kind == 1 ? poisson_loss(y, Vector::Ones(256))
                                : huber_loss(y, 3);
  const auto& loss = dynamic_cast<const Smooth&>(*made);
  const double sparsity = kind == 1 ? 0.1 : 0;
  Engine whole(penalty, {}), lifted(penalty, {});
  whole.insist_on(Route::path);
  const Solution expected = whole.solve(loss, weights, sparsity, nullptr);
  const Solution found = lifted.solve(loss, weights, sparsity, nullptr);
  REQUIRE(found.summary.status == Status::converged);
  CHECK(found.summary.certificate == expected.summary.certificate);
  CHECK(found.summary.factor_entries < expected.summary.factor_entries);
  CHECK(loss.value(found.x) + 0.02 * (penalty * found.x).lpNorm<1>() +
            sparsity * found.x.lpNorm<1>() ==
        Approx(expected.summary.objective).epsilon(1e-8));
  CHECK((found.differences - penalty * found.x).lpNorm<Eigen::Infinity>() < 1e-7);
  // With one entry in the numerator, the random probes all agree.
  const auto freedom = [&](Engine& engine) {
    return engine.trace_on_face(loss, weights, sparsity, found, Vector::Unit(256, 100),
                                y / y.norm() / 2);
  };
  if (kind == 0) CHECK(freedom(lifted) == Approx(freedom(whole)).epsilon(1e-3));
  if (kind < 2) CHECK(lifted.solve(loss, weights, sparsity, &found).summary.iterations < 4);
}

TEST_CASE("weak rows are left out once many are, and come back when one grows strong") {
  const SparseMatrix rows = difference_operator(grid_graph(1, 11), 1);
  Vector weights = Vector::Ones(10), diagonal = Vector::Ones(11);
  WeakRows weak;
  weights[0] = 1e-3;
  CHECK_FALSE(weak.review(rows, weights, diagonal));
  weights.head(6).setConstant(1e-3);
  diagonal[0] = 1e-9;  // Beside a cell with no data, even a light row matters.
  REQUIRE(weak.review(rows, weights, diagonal));
  CHECK(weak.others().nonZeros() == 2 * 5);
  weights[3] = 0.2;
  CHECK_FALSE(weak.review(rows, weights, diagonal));
  weights[3] = 5;
  REQUIRE(weak.review(rows, weights, diagonal));
  CHECK(weak.others().nonZeros() == 2 * 6);
}

TEST_CASE("linked periods reach the same optimum without their weak rows", "[long]") {
  constexpr int side = 24, areas = side * side, periods = 18, cells = areas * periods;
  std::vector<Edge> within, between;
  const Graph map = grid_graph(side, side);
  for (int first = 0; first < cells; first += areas) {
    for (const Edge edge : map.edges()) within.push_back({first + edge.from, first + edge.to});
  }
  for (int cell = areas; cell < cells; ++cell) between.push_back({cell - areas, cell});
  SparseMatrix penalty(2 * cells - areas, cells);
  penalty.topRows(cells) = difference_operator(Graph(cells, within), 2);
  penalty.bottomRows(cells - areas) = difference_operator(Graph(cells, between), 1);
  std::mt19937 random(0);
  Vector y = counts(cells, random);
  for (int cell = 0; cell < cells; ++cell) y[cell] += 3 * (cell / areas % 3);
  y[700] = std::nan("");
  const Gaussian loss(y, {});
  const Vector weights = Vector::Constant(penalty.rows(), 1.5);
  Engine whole(penalty, {}), linked(penalty, {}, periods);
  whole.insist_on(Route::path);
  const Solution expected = whole.solve(loss, weights, 0, nullptr);
  for (const Route route : {Route::sweeps, Route::path}) {
    linked.insist_on(route);
    const Solution found = linked.solve(loss, weights, 0, nullptr);
    REQUIRE(found.summary.status == Status::converged);
    CHECK(found.summary.objective == Approx(expected.summary.objective).epsilon(2e-9));
    CHECK((found.differences.array() == 0).count() ==
          Approx((expected.differences.array() == 0).count()).epsilon(0.01));
    if (route == Route::sweeps)
      CHECK(found.summary.factor_entries < expected.summary.factor_entries / 2);
  }
}

}  // namespace gsom::sparse_factor_test
