#include <Eigen/Dense>
#include <cmath>
#include <memory>
#include <random>
#include <vector>

#include "gsom/operators.hpp"
#include "solver/engine.hpp"
#include "support/catch.hpp"
#include "support/random_graphs.hpp"

namespace gsom::routes_test {
namespace {

DenseMatrix normal_matrix(int rows, int columns, std::mt19937& random) {
  std::normal_distribution<double> normal;
  return DenseMatrix::NullaryExpr(rows, columns, [&] { return normal(random); });
}

/// Paths if `reach` is 1. Now and then a node starts a new tree.
Graph random_forest(int nodes, int reach, std::mt19937& random) {
  std::vector<Edge> edges;
  for (int node = 1; node < nodes; ++node) {
    if (random() % 20 != 0)
      edges.push_back({node - 1 - static_cast<int>(random() % std::min(node, reach)), node});
  }
  return {nodes, edges};
}

/// Each node is linked to three others anywhere, so that a factor fills in.
Graph tangled_graph(int nodes, std::mt19937& random) {
  std::vector<Edge> edges(3 * nodes);
  for (int link = 0; link < 3 * nodes; ++link)
    edges[link] = {link / 3, static_cast<int>(random() % nodes)};
  return {nodes, edges};
}

std::unique_ptr<Loss> loss_of_kind(int kind, int size, std::mt19937& random, int missing_one_in) {
  const std::vector<double> drawn = testing::random_counts(size, random, missing_one_in);
  const Vector counts = Vector::Map(drawn.data(), size);
  const Vector weights = (normal_matrix(size, 1, random) / 2).array().exp();
  switch (kind) {
    case 0:
      return gaussian_loss(counts, weights);
    case 1:
      return poisson_loss(counts, weights);
    case 2:
      return binomial_loss(counts, Vector::Constant(size, 20));
    default:
      return huber_loss(counts, 1.5, weights);
  }
}

Solution solve_by(Route route, const Loss& loss, const SparseMatrix& penalty, double beta,
                  double sparsity) {
  Engine engine(penalty, {});
  engine.insist_on(route);
  return engine.solve(dynamic_cast<const Smooth&>(loss), Vector::Constant(penalty.rows(), beta),
                      sparsity, nullptr);
}

/// Each route must finish by itself, at the cost that path following reaches, with zeros where it
/// says that they are. The cost is worked out here, from x alone.
void check_routes(std::initializer_list<Route> routes, const Loss& loss,
                  const SparseMatrix& penalty, double beta, double sparsity) {
  const auto cost = [&](const Vector& x) {
    return loss.value(x) + beta * (penalty * x).lpNorm<1>() + sparsity * x.lpNorm<1>();
  };
  const Solution reference = solve_by(Route::path, loss, penalty, beta, sparsity);
  REQUIRE(reference.summary.status == Status::converged);
  for (const Route route : routes) {
    CAPTURE(name_of(route));
    const Solution found = solve_by(route, loss, penalty, beta, sparsity);
    CHECK(found.summary.status == Status::converged);
    CHECK(found.summary.route == name_of(route));
    CHECK(cost(found.x) == Approx(cost(reference.x)).epsilon(1e-8));
    CHECK((found.differences - penalty * found.x).lpNorm<Eigen::Infinity>() < 1e-7);
    const auto between_bounds = found.multipliers.array().abs() < 1 - 1e-6;
    CHECK((beta == 0 || (!between_bounds || found.differences.array() == 0).all()));
  }
}

TEST_CASE("trees, cuts, sweeps and both kinds of path reach one optimum") {
  const int seed = GENERATE(range(0, 36));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const int nodes = 10 + static_cast<int>(random() % 40);
  const Graph forest = random_forest(nodes, seed % 2 == 0 ? 1 : 6, random);
  const SparseMatrix penalty =
      difference_operator(seed % 5 == 0 ? forest : testing::with_random_weights(forest, random), 1);
  const auto loss = loss_of_kind(seed % 3, nodes, random, seed % 4 == 3 ? 5 : 0);
  // Without α, a tree whose counts are all zero would have no optimum.
  const double sparsity = seed % 3 == 0 && seed < 24 ? 0 : 0.3;
  const double beta = std::pow(10, static_cast<double>(random() % 4) - 2);
  check_routes({Route::trees, Route::cuts, Route::general}, *loss, penalty, beta, sparsity);

  const auto complete = loss_of_kind(seed % 3, nodes, random, 0);
  check_routes({Route::sweeps, Route::general}, *complete,
               difference_operator(tangled_graph(nodes, random), 2 + seed % 2), 0.02, sparsity);
}

TEST_CASE("the band and both kinds of path reach one optimum on chains") {
  const int seed = GENERATE(range(0, 24));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const int nodes = 6 + static_cast<int>(random() % 60);
  const Graph chains = seed % 4 == 0 ? random_forest(nodes, 1, random) : grid_graph(1, nodes);
  const SparseMatrix penalty = difference_operator(
      seed % 2 == 0 ? chains : testing::with_random_weights(chains, random), 2 + seed % 3);
  const double beta = std::pow(10, static_cast<double>(random() % 4) - 3);
  check_routes({Route::band, Route::general}, *loss_of_kind(0, nodes, random, 0), penalty, beta, 0);
}

TEST_CASE("the band keeps to a limit on its iterations, and returns the better point") {
  std::mt19937 random(3);
  const auto loss = loss_of_kind(0, 200, random, 0);
  const SparseMatrix penalty = difference_operator(grid_graph(1, 200), 2);
  const Solution exact = solve(*loss, penalty, 20);
  Options options;
  options.max_iterations = 1;
  const Solution warm = Solver(penalty, options).solve(*loss, 20.01, 0, exact);
  CHECK((warm.summary.iterations == 1 && warm.x == exact.x));
  options.tolerance = 1e-5;
  options.max_iterations = exact.summary.iterations - 2;
  const Solution loose = solve(*loss, penalty, 20, 0, options);
  CHECK(loose.summary.iterations <= options.max_iterations);
  REQUIRE(loose.summary.status == Status::converged);
  CHECK((loose.differences.array() == 0).count() == (exact.differences.array() == 0).count());
}

TEST_CASE("a taut string is the solution on a plain chain, as the cuts find it") {
  const int seed = GENERATE(range(0, 12));
  CAPTURE(seed);
  std::mt19937 random(seed);
  // A smooth rise keeps more runs open than there is room for at first.
  const int nodes = seed < 2 ? 700 : seed - 1 + static_cast<int>(random() % 3) * 20;
  const auto loss = seed < 2 ? gaussian_loss((2 * seed - 1) * Vector::LinSpaced(nodes, 0, 1))
                             : loss_of_kind(0, nodes, random, 0);
  const Graph chain = grid_graph(1, nodes);
  const SparseMatrix penalty =
      difference_operator(seed % 3 == 2 ? testing::with_random_weights(chain, random) : chain, 1);
  for (const double beta : {0.01, 2.0, 70.0}) {
    const Solution string = solve_by(Route::trees, *loss, penalty, beta, 0);
    CHECK((string.summary.route == "trees" && string.summary.status == Status::converged));
    const Solution cuts = solve_by(Route::cuts, *loss, penalty, beta, 0);
    CHECK((string.x - cuts.x).lpNorm<Eigen::Infinity>() < 1e-10);
  }
}

TEST_CASE("working sets, proximal steps and the path reach one optimum") {
  const int seed = GENERATE(range(0, 24));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const int rows = 15 + static_cast<int>(random() % 10),
            columns = 20 + static_cast<int>(random() % 20);
  DenseMatrix a = normal_matrix(rows, columns, random) / 3;
  auto terms = loss_of_kind(seed % 4, rows, random, 0);
  const auto loss = seed < 12
                        ? regression_loss(a, std::move(terms))
                        : regression_loss(SparseMatrix(a.sparseView(1, 0.2)), std::move(terms));
  const Graph graph = seed % 3 == 0   ? Graph(columns, {})
                      : seed % 3 == 1 ? grid_graph(1, columns)
                                      : tangled_graph(columns, random);
  const double sparsity = seed % 3 == 0 || seed % 2 == 0 ? 0.7 : 0;
  check_routes({Route::working_sets, Route::proximal}, *loss, difference_operator(graph, 1), 0.4,
               sparsity);
}

TEST_CASE("the route follows from the problem's shape") {
  std::mt19937 random(1);
  const auto route_on = [&](const Graph& graph, int order) {
    const auto loss = gaussian_loss(normal_matrix(graph.nodes(), 1, random));
    const Solution found = solve(*loss, difference_operator(graph, order), 0.05);
    CHECK(found.summary.status == Status::converged);
    return found.summary.route;
  };
  CHECK(route_on(random_forest(200, 5, random), 1) == "trees");
  CHECK(route_on(grid_graph(1, 600), 3) == "band");
  CHECK(route_on(grid_graph(25, 25), 1) == "cuts");
  CHECK(route_on(grid_graph(25, 25), 2) == "path");
  CHECK(route_on(tangled_graph(3000, random), 2) == "sweeps");
  // As few links as a tree could have, but a loop among them.
  CHECK(route_on(Graph(6, {{0, 1}, {1, 2}, {0, 2}}), 1) == "cuts");

  const DenseMatrix a = normal_matrix(20, 600, random);
  const Solution lasso = solve(*least_squares_loss(a, a.col(3)), SparseMatrix(0, 600), 0, 2);
  CHECK(lasso.summary.route == "working_sets");
  CHECK(lasso.summary.factorizations == 0);
}

TEST_CASE("sweeps recover where hubs make their momentum unstable", "[long]") {
  std::mt19937 random(0);
  constexpr int nodes = 20'000;
  // A new node's links lead to the ends of earlier ones, so that hubs grow.
  std::vector<Edge> edges{{0, 1}, {1, 2}, {0, 2}};
  for (int link = 9; link < 3 * nodes; ++link) {
    const Edge earlier = edges[random() % edges.size()];
    edges.push_back({random() % 2 == 0 ? earlier.from : earlier.to, link / 3});
  }
  const Solution found = solve(*gaussian_loss(normal_matrix(nodes, 1, random)),
                               difference_operator(Graph(nodes, edges), 2), 0.2);
  CHECK(found.summary.status == Status::converged);
  CHECK(found.summary.route == "sweeps");
}

TEST_CASE("working sets give way to factors once they hold most of the unknowns", "[long]") {
  std::mt19937 random(3);
  constexpr int side = 42, columns = side * side;
  const DenseMatrix a = normal_matrix(700, columns, random).cwiseAbs();
  const auto loss = least_squares_loss(a, a * normal_matrix(columns, 1, random).cwiseAbs());
  const SparseMatrix penalty = difference_operator(grid_graph(side, side), 1);
  std::string first_stage;
  Options options;
  options.on_iteration = [&](const Iteration& at) {
    if (first_stage.empty()) first_stage = at.stage;
  };
  const Solution found = solve(*loss, penalty, 0.01, 0, options);
  CHECK(first_stage == "working set");
  CHECK(found.summary.route == "path");
  CHECK(found.summary.status == Status::converged);

  setenv("GSOM_MEMORY_GB", "0.04", 1);
  const Solution cramped = solve(*loss, penalty, 0.01);
  unsetenv("GSOM_MEMORY_GB");
  CHECK(cramped.summary.route == "working_sets");
  CHECK(cramped.summary.objective == Approx(found.summary.objective).epsilon(1e-8));
}

TEST_CASE("working sets are not misled by a timestamp beside an intercept") {
  std::mt19937 random(2);
  DenseMatrix a = normal_matrix(30, 400, random);
  const Vector day = Vector::LinSpaced(30, 0, 29), y = 3 * a.col(5) + 0.5 * day;
  const SparseMatrix penalty = DenseMatrix::Identity(400, 400).bottomRows(398).sparseView();
  a.col(0).setOnes();
  a.col(1) = day;
  const Solution plain = solve(*least_squares_loss(a, y), penalty, 4);
  a.col(1) = 1.6e12 + 8.64e7 * day.array();
  const Solution stamped = solve(*least_squares_loss(a, y), penalty, 4);
  CHECK(stamped.summary.route == "working_sets");
  CHECK(stamped.summary.status == Status::converged);
  CHECK(stamped.summary.objective == Approx(plain.summary.objective).epsilon(1e-8));
}

}  // namespace
}  // namespace gsom::routes_test
