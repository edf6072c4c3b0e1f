// Problems whose shape or size sends the solver down a route of its own.
#include <random>

#include "gsom/operators.hpp"
#include "gsom/solver.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

Vector normal_values(int size) {
  std::mt19937 random(size);
  std::normal_distribution<double> normal;
  return Vector::NullaryExpr(size, [&] { return normal(random); });
}

/// The largest entry of ∇f + βCᵀu, and of the slack in |Cx| = u·Cx, from the solution alone.
double optimality_error(const Loss& loss, const SparseMatrix& penalty, double beta,
                        const Solution& solution) {
  Vector residual(loss.size());
  loss.gradient(solution.x, residual);
  residual += beta * (penalty.transpose() * solution.multipliers);
  const Eigen::ArrayXd z = penalty * solution.x;
  const double slack = (z.abs() - solution.multipliers.array() * z).abs().maxCoeff();
  return std::max(residual.lpNorm<Eigen::Infinity>(), slack);
}

TEST_CASE("one wild value does not loosen the fit of the others") {
  const int order = GENERATE(1, 2, 3);
  const SparseMatrix penalty = difference_operator(grid_graph(12, 12), order);
  Vector y = normal_values(144);
  if (GENERATE(false, true)) y[20] = std::nan("");
  // Once a value is far enough off for all its rows to keep their signs, its size cannot matter.
  const auto others = [&](double wild) {
    y[77] = wild;
    Solution solution = solve(*gaussian_loss(y), penalty, 1);
    REQUIRE(solution.summary.status == Status::converged);
    solution.x[77] = solution.x[20] = 0;
    return solution.x;
  };
  const double sign = GENERATE(1, -1);
  CHECK((others(sign * 999'999'999) - others(sign * 1000)).lpNorm<Eigen::Infinity>() < 1e-5);
}

TEST_CASE("nodes with very many neighbours stay out of the factor") {
  const Graph grid = grid_graph(30, 30);
  std::vector<Edge> edges = grid.edges();
  for (int node = 0; node < 900; ++node) edges.push_back({node % 2 == 0 ? 465 : 17, node});
  const SparseMatrix penalty = difference_operator({900, edges}, 2);
  Vector y = normal_values(900).array().square() * 5;
  if (GENERATE(false, true)) y[465] = std::nan("");
  const auto loss =
      GENERATE(false, true) ? poisson_loss(y, Vector::Constant(900, 5)) : gaussian_loss(y);
  const double beta = GENERATE(0.05, 3.0);
  const Solution solution = solve(*loss, penalty, beta);
  CHECK(solution.summary.status == Status::converged);
  CHECK(optimality_error(*loss, penalty, beta, solution) < 1e-6);
  CHECK(solution.summary.factor_entries < 450 * 450 / 2);
}

TEST_CASE("threads share a large solve without changing one bit") {
  const int order = GENERATE(2, 3), side = order == 2 ? 100 : 66;
  const SparseMatrix penalty = difference_operator(grid_graph(side, side), order);
  const Vector y = 10 + 2 * normal_values(side * side).array();
  const auto loss = order == 2 ? poisson_loss(y, Vector::Constant(y.size(), 10)) : gaussian_loss(y);
  const double beta = order == 2 ? 1 : 0.05;
  Options options;
  options.threads = 1;
  const Solution alone = solve(*loss, penalty, beta, 0, options);
  CHECK(optimality_error(*loss, penalty, beta, alone) < 1e-6);
  options.threads = 3;
  CHECK(solve(*loss, penalty, beta, 0, options).x == alone.x);
}

TEST_CASE("the rows that linked periods report as zero are zero") {
  // Laplacians of a 7 × 7 grid in each of 8 periods, above the differences between periods.
  const SparseMatrix space = difference_operator(grid_graph(7, 7), 2);
  DenseMatrix dense = DenseMatrix::Zero(15L * 49, 8L * 49);
  for (Eigen::Index first = 0; first < dense.cols(); first += 49)
    dense.block(first, first, 49, 49) = space;
  dense.bottomRows(7L * 49).diagonal().setConstant(-1);
  dense.bottomRows(7L * 49).diagonal(49).setConstant(1);
  const SparseMatrix penalty = dense.sparseView();
  const auto loss = gaussian_loss(normal_values(8 * 49));
  const double beta = GENERATE(0.2, 0.3, 0.5);
  const Solution solution = solve(*loss, penalty, beta);
  CHECK(solution.summary.status == Status::converged);
  CHECK((solution.differences.array() == 0).count() > 200);
  CHECK((penalty * solution.x - solution.differences).lpNorm<Eigen::Infinity>() < 1e-8);
}

TEST_CASE("the cuts tell how far they have come") {
  std::vector<double> shares;
  Options options;
  options.on_progress = [&](std::string_view doing, double share) {
    if (doing == "Splitting the regions") shares.push_back(share);
  };
  const Vector ramp = Vector::LinSpaced(10'000, 0, 1000) + normal_values(10'000);
  solve(*gaussian_loss(ramp), difference_operator(grid_graph(5000, 2), 1), 5000, 0, options);
  REQUIRE(shares.size() > 1);
  CHECK(std::is_sorted(shares.begin(), shares.end()));
  CHECK((shares.front() >= 0 && shares.front() < shares.back() && shares.back() <= 1));
}

TEST_CASE("an operator far past the limit is refused before its lower orders are made") {
  // Order 3 would have 1.6 billion entries.
  std::vector<Edge> spokes;
  for (int node = 1; node < 40'000; ++node) spokes.push_back({0, node});
  CHECK_THROWS_WITH(difference_operator({40'000, spokes}, GENERATE(3, 8)),
                    says("Use a lower order"));
}

}  // namespace
}  // namespace gsom
