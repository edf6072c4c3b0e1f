#include <Eigen/Dense>
#include <random>

#include "gsom/solver.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

/// An intercept, and normal columns.
DenseMatrix random_design(int rows, int columns) {
  std::mt19937 random(rows);
  std::normal_distribution<double> normal;
  DenseMatrix a = DenseMatrix::NullaryExpr(rows, columns, [&] { return normal(random); });
  a.col(0).setOnes();
  return a;
}

/// The lasso's rows for the unknowns from `first` on.
SparseMatrix penalised_from(int first, int size) {
  return DenseMatrix::Identity(size, size).bottomRows(size - first).sparseView();
}

LinearOperator products_of(const DenseMatrix& a) {
  return {static_cast<int>(a.rows()), static_cast<int>(a.cols()),
          [a](const Vector& x) -> Vector { return a * x; },
          [a](const Vector& r) -> Vector { return a.transpose() * r; }};
}

TEST_CASE("a dense, a sparse and a matrix-free design meet the same optimality conditions") {
  const int rows = GENERATE(15, 60), kind = GENERATE(0, 1, 2, 3);
  CAPTURE(rows, kind);
  const DenseMatrix a = random_design(rows, 20);
  const Vector noisy = a.col(1) + random_design(rows + 1, 2).col(1).head(rows);
  const Vector ones = Vector::Ones(rows), cases = (noisy.array() > 0).cast<double>();
  const auto terms = [&] {
    return kind == 0   ? gaussian_loss(noisy, ones + cases)
           : kind == 1 ? binomial_loss(cases, ones)
           : kind == 2 ? poisson_loss((noisy.array() / 2).exp().floor(), ones)
                       : huber_loss(noisy, 0.5);
  };
  for (const auto& loss :
       {regression_loss(a, terms()), regression_loss(SparseMatrix(a.sparseView()), terms()),
        regression_loss(products_of(a), terms())}) {
    const Solution found = solve(*loss, penalised_from(1, 20), 2.5);
    REQUIRE(found.summary.status == Status::converged);
    Vector slopes;
    terms()->gradient(a * found.x, slopes);
    const Vector pull = -a.transpose() * slopes;
    CHECK(std::abs(pull[0]) < 1e-7);
    CHECK(pull.lpNorm<Eigen::Infinity>() < 2.5 + 1e-7);
    CHECK(pull.tail(19).dot(found.x.tail(19)) == Approx(2.5 * found.x.tail(19).lpNorm<1>()));
    CHECK((found.x.array() == 0).count() > 0);
  }
}

TEST_CASE("separated outcomes are refused, unless the penalty or a bound holds the fit") {
  DenseMatrix a = random_design(80, 4);
  const Vector ones = Vector::Ones(80), cases = (a.col(1).array() > 0.3).cast<double>();
  const auto logistic = regression_loss(a, binomial_loss(cases, ones));
  CHECK_THROWS_WITH(solve(*logistic, SparseMatrix(0, 4), 0), says("no optimum"));
  CHECK_THROWS_WITH(solve(*logistic, penalised_from(2, 4), 1), says("unknown 2"));
  CHECK(solve(*logistic, penalised_from(1, 4), 1e-4).summary.status == Status::converged);
  Solver bounded(SparseMatrix(0, 4));
  bounded.set_bounds(Vector::Constant(4, -20), Vector::Constant(4, 20));
  CHECK(bounded.solve(*logistic, 0).x[1] == 20);

  // Only a few rows are set apart, by a category that has no case.
  const Vector counts = 2 * cases + (a.col(2).array() > 0).cast<double>().matrix();
  a.col(3) = (counts.array() == 0 && a.col(3).array() > 0).cast<double>();
  CHECK_THROWS_WITH(solve(*regression_loss(a, poisson_loss(counts, ones)), SparseMatrix(0, 4), 0),
                    says("unknown 4"));
}

TEST_CASE("a design that cannot be used is refused") {
  DenseMatrix a = random_design(6, 3);
  const Vector y = Vector::Ones(6);
  CHECK_THROWS_WITH(regression_loss(a, gaussian_loss(y.head(5))), says("6 × 3 and y has 5"));
  CHECK_THROWS_WITH(regression_loss(a, cauchy_loss(y, 1)), says("Huber"));
  LinearOperator wrong = products_of(a);
  wrong.transposed_times = products_of(a.colwise().reverse()).transposed_times;
  CHECK_THROWS_WITH(regression_loss(wrong, gaussian_loss(y)), says("its transpose"));
  wrong.transposed_times = [](const Vector& r) { return r; };
  CHECK_THROWS_WITH(regression_loss(wrong, gaussian_loss(y)), says("gave 6 values"));
  a(4, 1) = std::nan("");
  CHECK_THROWS_WITH(regression_loss(a, gaussian_loss(y)), says("Row 5, column 2"));
}

}  // namespace
}  // namespace gsom
