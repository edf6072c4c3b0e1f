#include <Eigen/Dense>
#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "base/team.hpp"
#include "gsom/contiguity.hpp"
#include "gsom/error.hpp"
#include "gsom/operators.hpp"
#include "support/catch.hpp"

using namespace gsom;

namespace {

std::vector<Edge> random_links(int nodes, int count, unsigned seed) {
  std::mt19937 random(seed);
  std::vector<Edge> links(count);
  for (Edge& link : links)
    link = {static_cast<int>(random() % nodes), static_cast<int>(random() % nodes)};
  return links;
}

/// Unit squares with open rings.
Shapes square_cells(int rows, int columns) {
  Shapes shapes;
  for (int cell = 0; cell < rows * columns; ++cell) {
    const int row = cell / columns;
    const double x = cell % columns;
    const double y = row;
    shapes.areas.push_back({{{{x, y}, {x + 1, y}, {x + 1, y + 1}, {x, y + 1}}}});
  }
  return shapes;
}

}  // namespace

TEST_CASE("A graph has sorted neighbours, without loops or repeats") {
  const auto links = random_links(40, GENERATE(0, 25, 400), 1);
  std::vector<std::set<int>> expected(40);
  for (const auto [from, to] : links) {
    if (from == to) continue;
    expected[from].insert(to);
    expected[to].insert(from);
  }
  const Graph graph(40, links);
  for (int node = 0; node < 40; ++node)
    CHECK(std::ranges::equal(graph.neighbours(node), expected[node]));
}

TEST_CASE("Components are numbered in order of first appearance") {
  const Graph graph(6, {{5, 0}, {2, 4}, {3, 3}});
  CHECK(graph.component_of() == std::vector{0, 1, 2, 3, 2, 0});
  CHECK(graph.islands() == std::vector{1, 3});
  CHECK_THROWS_AS(Graph(2, {{0, 2}}), InputError);
}

TEST_CASE("Difference operators equal the dense products") {
  const Graph graph(15, random_links(15, GENERATE(0, 8, 40), 2));
  DenseMatrix incidence = DenseMatrix::Zero(std::ssize(graph.edges()), 15);
  for (int row = 0; row < incidence.rows(); ++row) {
    incidence(row, graph.edges()[row].from) = -1;
    incidence(row, graph.edges()[row].to) = 1;
  }
  DenseMatrix expected = incidence;
  for (int order = 1; order <= 8; ++order) {
    CHECK(DenseMatrix(difference_operator(graph, order)) == expected);
    const DenseMatrix step = order % 2 == 1 ? incidence.transpose() : incidence;
    expected = step.lazyProduct(expected).eval();
  }
  CHECK_THROWS_AS(difference_operator(graph, 0), InputError);
}

TEST_CASE("The operator of order 3 is the same when threads share its rows") {
  const Team team(GENERATE(1, 3));
  const Graph graph(5000, random_links(5000, 3 * vector_block, 3));
  const SparseMatrix product = difference_operator(graph, 1) * difference_operator(graph, 2);
  const SparseMatrix merged = difference_operator(graph, 3);
  CHECK((merged - product).norm() == 0);
  CHECK(merged.nonZeros() == (product.coeffs() != 0).count());
}

TEST_CASE("Rook contiguity of cells is the grid, on any number of threads") {
  const ContiguityOptions options{.rule = ContiguityRule::rook, .threads = GENERATE(1, 3)};
  CHECK(contiguity(square_cells(31, 47), options).graph.edges() == grid_graph(31, 47).edges());
}

TEST_CASE("Contiguity takes empty and degenerate shapes") {
  CHECK(contiguity({}, {.connect = true}).graph.nodes() == 0);
  Shapes shapes = square_cells(1, 1);
  shapes.areas.insert(shapes.areas.end(), {Shape{}, Shape{Polygon{}}, Shape{Polygon{Ring{}}},
                                           Shape{Polygon{Ring{Point{1, 1}}}}});
  CHECK(contiguity(shapes, {.connect = true}).graph.edges() == std::vector<Edge>{{0, 4}});
}

TEST_CASE("Contiguity refuses what it cannot measure") {
  Shapes shapes = square_cells(2, 2);
  CHECK_THROWS_WITH(contiguity(shapes, {.snap = -1}), says("snap"));
  shapes.areas[3][0][0][1].y = GENERATE(NAN, INFINITY);
  CHECK_THROWS_WITH(contiguity(shapes), says("Area 3"));
  shapes.areas[3][0][0][1].y = 4e6;
  shapes.degrees = true;
  CHECK_THROWS_WITH(contiguity(shapes), says("latitude"));
}
