#include "linear/band_root.hpp"

#include <cmath>
#include <random>

#include "support/catch.hpp"

namespace gsom::band_root_test {

/// G·vector, or Gᵀ·vector, for G's columns as BandRoot takes them.
Vector times(const DenseMatrix& columns, const Vector& vector, bool transposed) {
  Vector result = Vector::Zero(columns.cols() + (transposed ? 0 : columns.rows() - 1));
  for (int j = 0; j < columns.cols(); ++j) {
    for (int i = 0; i < columns.rows(); ++i)
      result[transposed ? j : j + i] += columns(i, j) * vector[transposed ? j + i : j];
  }
  return result;
}

TEST_CASE("a band's root solves its system, with the rows of no weight left out") {
  const int reach = GENERATE(range(1, BandRoot::widest_reach + 1)), size = GENERATE(1, 3, 40);
  CAPTURE(reach, size);
  std::mt19937 random(size + reach);
  std::normal_distribution<double> normal;
  const auto draw = [&] { return normal(random); };
  const DenseMatrix columns = DenseMatrix::NullaryExpr(reach + 1, size, draw);
  const Vector h = Eigen::ArrayXd::NullaryExpr(size, draw).exp();
  Eigen::ArrayXd weights = Eigen::ArrayXd::NullaryExpr(size + reach, draw).exp();
  weights[1] = 0;
  const Eigen::ArrayXd right = Eigen::ArrayXd::NullaryExpr(size + reach, draw);
  BandRoot root(columns, h);
  root.factor(weights);
  Eigen::ArrayXd found = right;
  root.solve(found);
  const Vector coupled = times(columns, times(columns, found, true).cwiseQuotient(h), false);
  CHECK((found + weights * (coupled.array() - right)).abs().maxCoeff() < 1e-11);
}

TEST_CASE("a band's root keeps its digits where the matrix itself would have none") {
  // Fourth differences of 1,000 values have a condition number of 1e10, and its square is 1e20.
  constexpr int size = 1000, reach = 4;
  const DenseMatrix columns = Vector{{1, -4, 6, -4, 1}}.replicate(1, size);
  Eigen::ArrayXd weights = Eigen::ArrayXd::Zero(size + reach);
  weights.segment(reach, size - reach) = 1e40;
  // This is orthogonal to the cubics, but for the error of a sum in place of an integral.
  const Eigen::ArrayXd t = Eigen::ArrayXd::LinSpaced(size, 0.5 / size - 0.5, 0.5 - 0.5 / size) * 2;
  const Vector x = 35 * t.pow(4) - 30 * t.square() + 3;
  BandRoot root(columns, Vector::Ones(size));
  root.factor(weights);
  Eigen::ArrayXd v = times(columns, x, false);
  root.solve(v);
  CHECK((times(columns, v, true) - x).lpNorm<Eigen::Infinity>() < 1e-3);
}

}  // namespace gsom::band_root_test
