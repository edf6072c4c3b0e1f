// Ill-conditioned penalties and constraints, each against an answer found in another way.
#include <Eigen/Dense>
#include <numeric>
#include <random>

#include "gsom/operators.hpp"
#include "gsom/solver.hpp"
#include "linear/pivoted_lu.hpp"
#include "solver/engine.hpp"
#include "solver/losses/gaussian.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

SparseMatrix chain_differences(int size, int order) {
  SparseMatrix rows = difference_operator(grid_graph(1, size), 1);
  for (int reached = 1; reached < order; ++reached)
    rows = difference_operator(grid_graph(1, size - reached), 1) * rows;
  return rows;
}

Vector wavy_curve(int size, double noise) {
  std::mt19937 random(size);
  std::normal_distribution<double> normal;
  const Eigen::ArrayXd t = Eigen::ArrayXd::LinSpaced(size, 0, 1);
  return (4 / (t + 0.15)).sin() +
         noise * Eigen::ArrayXd::NullaryExpr(size, [&] { return normal(random); });
}

/// The least-squares fit by a polynomial, and a truncated power at each of these rows of C.
Vector spline_fit(const Vector& y, int order, const Vector& differences, double beta) {
  const int size = static_cast<int>(y.size());
  DenseMatrix basis(size, order + (differences.array() != 0).count());
  Vector pull = Vector::Zero(basis.cols());
  for (int power = 0; power < order; ++power)
    basis.col(power) = Eigen::ArrayXd::LinSpaced(size, -1, 1).pow(power);
  for (int row = 0, column = order; row < differences.size(); ++row) {
    if (differences[row] == 0) continue;
    Vector spike = Vector::Unit(size, row + order);
    for (int sum = 0; sum < order; ++sum)
      std::partial_sum(spike.begin(), spike.end(), spike.begin());
    pull[column] = std::copysign(beta, differences[row]) / spike.norm();
    basis.col(column++) = spike.normalized();
  }
  const auto qr = basis.householderQr();
  const DenseMatrix r = qr.matrixQR().topRows(basis.cols()).triangularView<Eigen::Upper>();
  const DenseMatrix q = qr.householderQ() * DenseMatrix::Identity(size, basis.cols());
  return q * (q.transpose() * y - r.transpose().triangularView<Eigen::Lower>().solve(pull));
}

TEST_CASE("a heavily penalised curve is the spline on its own few kinks") {
  const auto [order, beta] = GENERATE(std::pair{2, 1e4}, std::pair{3, 1e6}, std::pair{4, 1e5},
                                      std::pair{4, 1e8}, std::pair{4, 1e13});
  CAPTURE(order, beta);
  const Vector y = wavy_curve(2000, 0.2);
  const Solution found = solve(*gaussian_loss(y), chain_differences(2000, order), beta);
  REQUIRE(found.summary.status == Status::converged);
  CHECK((found.differences.array() != 0).count() < 40);
  CHECK((spline_fit(y, order, found.differences, beta) - found.x).lpNorm<Eigen::Infinity>() < 1e-6);
}

TEST_CASE("differences below the rounding of x do not pass for zero") {
  // This curve's fourth differences are about 1e-16, yet it is far from a cubic.
  const Vector y = Eigen::ArrayXd::LinSpaced(20'000, 0, 2).sin();
  const SparseMatrix penalty = chain_differences(20'000, 4);
  const Solution found = solve(*gaussian_loss(y), penalty, 1e16);
  REQUIRE(found.summary.status == Status::converged);
  CHECK((spline_fit(y, 4, Vector(), 0) - found.x).lpNorm<Eigen::Infinity>() < 1e-9);
}

TEST_CASE("a long thin graph is solved at a heavy penalty, however it is numbered") {
  const int order = GENERATE(3, 4);
  const Vector along = wavy_curve(900, 0.2);
  const Vector across = along.reshaped(3, 300).transpose().reshaped();
  const Solution banded =
      solve(*gaussian_loss(along), difference_operator(grid_graph(300, 3), order), 1e6);
  const Solution scattered =
      solve(*gaussian_loss(across), difference_operator(grid_graph(3, 300), order), 1e6);
  REQUIRE(banded.summary.status == Status::converged);
  REQUIRE(scattered.summary.status == Status::converged);
  CHECK(scattered.summary.objective == Approx(banded.summary.objective).epsilon(1e-8));
}

TEST_CASE("the pivoted solvers agree with a dense solve") {
  std::mt19937 random(3);
  std::normal_distribution<double> normal;
  DenseMatrix lower = DenseMatrix::Zero(30, 30);
  for (int j = 0; j < 30; ++j) {
    for (int i = j; i < std::min(30, j + 4); ++i)
      lower(i, j) = normal(random) * (i == j ? 1e-9 : 1);
  }
  const Vector right = wavy_curve(30, 1);
  const Vector expected = DenseMatrix(lower.selfadjointView<Eigen::Lower>()).lu().solve(right);
  for (const auto make : {make_band_lu, make_wide_band_lu, make_sparse_lu}) {
    const auto solver = make();
    Vector found = right;
    REQUIRE((solver->factor(lower.sparseView(0, 0)) && solver->solve(found)));
    CHECK((found - expected).norm() < 1e-10 * expected.norm());
  }
}

TEST_CASE("bounds give the least cost among feasible points, and are met exactly") {
  const int order = GENERATE(1, 2, 3), rows = GENERATE(1, 8);
  const bool uniform = GENERATE(true, false), huber = GENERATE(false, true);
  CAPTURE(order, rows, uniform, huber);
  const SparseMatrix penalty = difference_operator(grid_graph(rows, 160 / rows), order);
  const Vector y = wavy_curve(160, 0.3);
  const auto loss = huber ? huber_loss(y, 0.2) : gaussian_loss(y);
  Vector lower = Vector::Constant(160, 0.05), upper = Vector::Constant(160, 0.5);
  if (!uniform) lower.head(50).setConstant(huber ? -HUGE_VAL : -1e30);
  if (!uniform) lower[70] = upper[70] = 0.25;
  Solver solver(penalty);
  solver.set_bounds(lower, upper);
  const Solution found = solver.solve(*loss, 0.1, 0.02);
  REQUIRE(found.summary.status == Status::converged);
  Vector slope;
  loss->gradient(found.x, slope);
  slope += 0.1 * (penalty.transpose() * found.multipliers) + 0.02 * found.sparsity_multipliers;
  const Vector z = penalty * found.x;
  CHECK(z.lpNorm<1>() - z.dot(found.multipliers) < 1e-7);
  CHECK(found.x.lpNorm<1>() - found.x.dot(found.sparsity_multipliers) < 1e-7);
  CHECK((found.x - (found.x - slope).cwiseMax(lower).cwiseMin(upper)).norm() < 1e-4);
  const Eigen::ArrayXd margins = (found.x - lower).cwiseMin(upper - found.x);
  CHECK((margins.minCoeff() == 0 && (margins == 0 || margins > 1e-9).all()));
}

TEST_CASE("an order with no penalty is isotonic regression") {
  const Vector y = wavy_curve(80, 0.5) + Vector::LinSpaced(80, 0, 4);
  const double sign = GENERATE(1, -1);
  Engine engine(SparseMatrix(0, 80), {});
  engine.constrain({80, {}, {}, sign > 0 ? Monotone::up : Monotone::down});
  const Solution found = engine.solve(Gaussian(sign * y, {}), {}, 0, nullptr);
  REQUIRE(found.summary.status == Status::converged);
  for (int i = 0; i < 80; ++i) {
    double value = -HUGE_VAL;  // The greatest over starts of the least over ends, of the mean.
    for (int first = 0; first <= i; ++first) {
      double least = HUGE_VAL;
      for (int last = i; last < 80; ++last)
        least = std::min(least, y.segment(first, last - first + 1).mean());
      value = std::max(value, least);
    }
    CHECK(sign * found.x[i] == Approx(value).margin(1e-12));
  }
}

TEST_CASE("bounds that cannot be used are refused") {
  Solver solver(chain_differences(3, 1));
  CHECK_THROWS_WITH(solver.set_bounds(Vector{{0, 2, 0}}, Vector::Ones(3)), says("Unknown 2"));
  CHECK_THROWS_WITH(solver.set_bounds(Vector::Ones(2), {}), says("2 lower bounds"));
  CHECK_THROWS_WITH(solver.set_bounds({}, Vector{{0, 0, std::nan("")}}), says("unknown 3"));
  Options admm;
  admm.method = Method::admm;
  CHECK_THROWS_WITH(Solver(chain_differences(3, 1), admm).set_bounds(Vector::Ones(3), {}),
                    says("Only the default solver"));
}

}  // namespace
}  // namespace gsom
