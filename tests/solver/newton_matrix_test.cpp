#include "solver/newton_matrix.hpp"

#include <random>

#include "gsom/operators.hpp"
#include "gsom/solver.hpp"
#include "linear/cholesky.hpp"
#include "solver/penalty.hpp"
#include "solver/stacked_rows.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

TEST_CASE("sorted rows give the dense product's Newton matrix, whether short or long") {
  // Long rows are assembled by columns, and short ones by rows.
  const unsigned sparseness = GENERATE(1U, 2U, 12U);
  std::mt19937 random(sparseness);
  DenseMatrix dense(1100, 60);
  for (double& entry : dense.reshaped()) {
    entry = random() % sparseness == 0 ? static_cast<double>(random() % 9) - 4 : 0;
  }
  const StackedRows stacked(dense.sparseView());
  Vector weights(dense.rows() + dense.cols());
  for (double& weight : weights) weight = static_cast<double>(random() % 3);

  NewtonMatrix matrix(stacked.matrix, {});
  matrix.assemble(Vector::Ones(weights.size()));
  matrix.assemble(weights(stacked.origin));
  DenseMatrix expected = dense.transpose() * weights.head(dense.rows()).asDiagonal() * dense;
  expected.diagonal() += weights.tail(dense.cols());
  CHECK(DenseMatrix(matrix.matrix()) == DenseMatrix(expected.triangularView<Eigen::Lower>()));
}

/// Rows of up to `longest` entries near one another, some empty, with one unknown in most of them
/// and the last few in none.
SparseMatrix random_rows(int unknowns, int longest, double unit, std::mt19937& random) {
  std::vector<Eigen::Triplet<double>> entries;
  for (int row = 0; row < 2 * unknowns; ++row) {
    const auto centre = random();
    for (auto left = random() % (longest + 1); left > 0; --left) {
      const auto column = left == 2 ? 0 : (centre + random() % 40) % (unknowns * 9 / 10 + 1);
      entries.emplace_back(row, column, unit * (static_cast<double>(random() % 9) - 4));
    }
  }
  SparseMatrix rows(Eigen::Index{2} * unknowns, unknowns);
  rows.setFromTriplets(entries.begin(), entries.end());
  return rows;
}

TEST_CASE("a factor made straight from the rows solves their system, alike on any threads") {
  const int unknowns = GENERATE(1, 7, 150, 5000), longest = GENERATE(1, 6, 24);
  std::mt19937 random(unknowns + longest);
  const SparseMatrix rows = random_rows(unknowns, longest, 1, random);
  Vector weights(rows.rows());
  for (double& weight : weights) weight = static_cast<double>(random() % 3);
  LowerMatrix diagonal(unknowns, unknowns);
  diagonal.setIdentity();
  const Vector x = Vector::LinSpaced(unknowns, 1, 90).array().square().sin();

  const auto solved_on = [&](int threads) {
    const Team team(threads);
    const Elimination elimination = order_by_minimum_degree(neighbours_in(rows, ColumnIndex(rows)));
    const auto solver = make_row_cholesky(diagonal, rows, weights, elimination, threads);
    REQUIRE(solver != nullptr);
    Vector vector = x + rows.transpose() * Vector(weights.cwiseProduct(rows * x));
    for (int round = 0; round < 2; ++round) REQUIRE(solver->factor(diagonal));
    REQUIRE(solver->solve(vector));
    return vector;
  };
  const Vector alone = solved_on(1);
  CHECK((alone - x).norm() < 1e-9);
  CHECK(solved_on(3) == alone);
}

TEST_CASE("passes over rows of every length agree with the matrix's products") {
  // Tenths do not fit in single precision, and so take the general loops.
  const double unit = GENERATE(1.0, 0.1);
  std::mt19937 random(1);
  const StackedRows stacked(random_rows(200, 24, unit, random));
  CHECK(stacked.narrow_values.empty() == (unit != 1));
  const Penalty penalty(stacked.matrix, Vector::Ones(stacked.matrix.rows()), stacked.narrow_values);
  DenseMatrix dense(penalty.rows(), penalty.unknowns());
  for (int k = 0; k < penalty.rows(); ++k) dense.row(k) = stacked.matrix.row(penalty.source(k));
  const Vector x = Vector::LinSpaced(penalty.unknowns(), 1, 90).array().sin() + 2;

  Vector product, rounded, stiffness, transposed = x;
  penalty.apply(x, product);
  penalty.apply_rounded(x, 0, rounded);
  penalty.add_transposed(product, transposed);
  penalty.stiffness(x, 0, stiffness);
  CHECK(product.isApprox(dense * x));
  CHECK(rounded.isApprox(product));
  CHECK(transposed.isApprox(x + dense.transpose() * product));
  CHECK(stiffness.cwiseInverse().isApprox(dense.cwiseAbs2() * x.cwiseInverse()));
}

TEST_CASE("a small step in beta reuses the factor, and a new loss does not") {
  const SparseMatrix penalty = difference_operator(grid_graph(9, 9), 2);
  const Vector y = Vector::LinSpaced(81, 0, 90).array().square().sin();
  Solver solver(penalty);
  const Solution first = solver.solve(*gaussian_loss(y), 0.1);
  const Solution near = solver.solve(*gaussian_loss(y), 0.10001, 0, first);
  CHECK(near.summary.factorizations == 0);
  CHECK(near.summary.linear_solver == first.summary.linear_solver);
  CHECK((near.x - solve(*gaussian_loss(y), penalty, 0.10001).x).norm() < 1e-10);

  const auto weighted = gaussian_loss(y, Vector::LinSpaced(81, 1, 1.001));
  const Solution other = solver.solve(*weighted, 0.1, 0, near);
  CHECK(other.summary.factorizations > 0);
  CHECK((other.x - solve(*weighted, penalty, 0.1).x).norm() < 1e-10);
}

}  // namespace
}  // namespace gsom
