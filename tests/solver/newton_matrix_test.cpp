#include "solver/newton_matrix.hpp"

#include <random>

#include "gsom/operators.hpp"
#include "gsom/solver.hpp"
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
