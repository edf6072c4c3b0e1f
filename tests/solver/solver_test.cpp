#include "gsom/solver.hpp"

#include <random>

#include "gsom/operators.hpp"
#include "support/catch.hpp"
#include "support/random_graphs.hpp"

namespace gsom {
namespace {

struct RandomProblem {
  SparseMatrix penalty;
  std::unique_ptr<Loss> loss;
  double beta = 0, sparsity = 0;
};

RandomProblem random_problem(unsigned seed, int order) {
  std::mt19937 random(seed);
  const int size = 2 + static_cast<int>(random() % 40);
  RandomProblem problem;
  problem.penalty = difference_operator(testing::random_graph(size, random), order);
  const Vector y =
      Vector::Map(testing::random_counts(size, random, seed % 2 == 0 ? 0 : 6).data(), size);
  const Vector sizes = Vector::LinSpaced(size, 1, 3);
  problem.beta = std::exp2(static_cast<int>(random() % 8) - 4);
  problem.sparsity = random() % 3 == 0 ? 0.5 : 0;
  // Without sparsity, a component of zero counts would have no finite solution.
  const Vector counts = y.array() + (problem.sparsity > 0 ? 0 : 0.5);
  switch (seed / 2 % 4) {
    case 0:
      problem.loss = gaussian_loss(y);
      break;
    case 1:
      problem.loss = gaussian_loss(y, sizes);
      break;
    case 2:
      problem.loss = poisson_loss(counts, sizes);
      break;
    default:
      problem.loss = binomial_loss(counts, 20 * sizes);
  }
  return problem;
}

/// Checks the optimality conditions with none of the solver's own code.
void check_optimal(const RandomProblem& problem, const Solution& solution) {
  REQUIRE(solution.summary.status == Status::converged);
  const auto& [x, differences, u, pull, summary] = solution;
  Vector residual(x.size());
  problem.loss->gradient(x, residual);
  residual += problem.beta * (problem.penalty.transpose() * u) + problem.sparsity * pull;
  const Vector z = problem.penalty * x;
  const double penalty = problem.beta * z.lpNorm<1>() + problem.sparsity * x.lpNorm<1>();
  CHECK(residual.lpNorm<Eigen::Infinity>() < 1e-4);
  CHECK(((u.array().abs() <= 1).all() && (pull.array().abs() <= 1).all()));
  CHECK(problem.beta * u.dot(z) + problem.sparsity * pull.dot(x) ==
        Approx(penalty).epsilon(1e-8).margin(1e-8));
  CHECK(summary.objective == Approx(problem.loss->value(x) + penalty).epsilon(1e-9).margin(1e-8));
  CHECK((differences - z).norm() < 1e-7);
  // Exact zeros: nothing is left that is merely small. With no penalty nothing is fused, and
  // whether tied data give a difference of exactly 0 is down to rounding.
  if (problem.beta > 0)
    CHECK(((differences.array() == 0) || (differences.array().abs() > 1e-10)).all());
  if (problem.sparsity > 0) CHECK(((x.array() == 0) || (x.array().abs() > 1e-10)).all());
}

TEST_CASE("random problems of orders 1 to 4 meet the optimality conditions") {
  const int order = GENERATE(1, 2, 3, 4);
  for (unsigned seed = 0; seed < 120; ++seed) {
    CAPTURE(order, seed);
    const RandomProblem problem = random_problem(seed, order);
    check_optimal(problem, solve(*problem.loss, problem.penalty, problem.beta, problem.sparsity));
  }
}

TEST_CASE("maps large enough for rows to be held back meet the optimality conditions") {
  const int order = GENERATE(2, 3);
  std::mt19937 random(order);
  Vector counts(400);
  for (int i = 0; i < counts.size(); ++i)
    counts[i] = i < 120 ? 0 : static_cast<double>(random() % 9);
  RandomProblem problem;
  problem.penalty = difference_operator(grid_graph(20, 20), order);
  for (const double beta : {1e-5, 0.3, 3.0, 30.0}) {
    CAPTURE(order, beta);
    problem.beta = beta;
    for (const bool poisson : {false, true}) {
      problem.loss = poisson ? poisson_loss(counts, Vector::Ones(400)) : gaussian_loss(counts);
      check_optimal(problem, solve(*problem.loss, problem.penalty, beta));
    }
  }
}

TEST_CASE("cuts agree with the general route, and both fuse values exactly") {
  Options general;
  general.linear_method = LinearMethod::cholesky;
  for (unsigned seed = 200; seed < 320; ++seed) {
    CAPTURE(seed);
    const RandomProblem problem = random_problem(seed, 1);
    const Solution cut = solve(*problem.loss, problem.penalty, problem.beta, problem.sparsity);
    const Solution stepped =
        solve(*problem.loss, problem.penalty, problem.beta, problem.sparsity, general);
    check_optimal(problem, stepped);
    CHECK(cut.summary.factorizations == 0);
    CHECK(cut.summary.objective == Approx(stepped.summary.objective).epsilon(1e-9).margin(1e-12));
    for (const Solution* solution : {&cut, &stepped})
      CHECK(problem.penalty * solution->x == solution->differences);
  }
}

TEST_CASE("a warm start from any other beta reaches the optimum") {
  const int order = GENERATE(1, 2, 3);
  for (unsigned seed = 400; seed < 448; ++seed) {
    RandomProblem problem = random_problem(seed, order);
    Solver solver(problem.penalty);
    Solution last = solver.solve(*problem.loss, problem.beta, problem.sparsity);
    for (const double beta : {1.0, 0.8, 0.8, 0.02, 30.0, 0.0, 3.0}) {
      CAPTURE(order, seed, beta);
      problem.beta = beta;
      last = solver.solve(*problem.loss, beta, problem.sparsity, last);
      check_optimal(problem, last);
    }
  }
}

TEST_CASE("a weak penalty, which sweeps alone can solve, leaves exact zeros at ties") {
  for (unsigned seed = 0; seed < 1600; seed += 8) {
    RandomProblem problem = random_problem(seed, 2);
    for (const double beta : {0.01, 0.02, 0.03}) {
      CAPTURE(seed, beta);
      problem.beta = beta;
      check_optimal(problem, solve(*problem.loss, problem.penalty, beta, problem.sparsity));
    }
  }
}

TEST_CASE("one solver takes a new signal, and rows that are not differences") {
  // ½‖x − y‖² + β|2x₀| + β|3x₁| is soft thresholding.
  const SparseMatrix penalty = DenseMatrix(Vector{{2, 3}}.asDiagonal()).sparseView();
  Solver solver(penalty);
  CHECK(solver.solve(*gaussian_loss(Vector{{5, -1}}), 1).x == Vector{{3, 0}});
  CHECK(solver.solve(*gaussian_loss(Vector{{1, -7}}), 1).x == Vector{{0, -4}});
}

TEST_CASE("a solve that is cut short says so, and returns its best point") {
  const SparseMatrix penalty = difference_operator(grid_graph(12, 12), 2);
  const auto loss = gaussian_loss(Vector::LinSpaced(144, 0, 90).array().square().sin());
  Options options;
  options.max_iterations = 3;
  const Summary limited = solve(*loss, penalty, 1, 0, options).summary;
  CHECK(limited.status == Status::iteration_limit);
  CHECK(limited.iterations == 3);
  CHECK(limited.gap > 1e-9);
  CHECK(limited.objective * (1 - limited.gap) <= solve(*loss, penalty, 1).summary.objective);

  options.cancelled = [] { return true; };
  for (const int order : {1, 2}) {
    CHECK(solve(*loss, difference_operator(grid_graph(12, 12), order), 1, 0, options)
              .summary.status == Status::cancelled);
  }
}

TEST_CASE("threads do not change one bit of a solution by cuts") {
  const SparseMatrix penalty = difference_operator(grid_graph(110, 110), 1);
  const auto loss = gaussian_loss(Vector::LinSpaced(12100, 0, 900).array().square().sin());
  Options one, three;
  one.threads = 1;
  three.threads = 3;
  CHECK(solve(*loss, penalty, 0.3, 0, one).x == solve(*loss, penalty, 0.3, 0, three).x);
}

TEST_CASE("the solver refuses a negative beta and sizes that differ") {
  const SparseMatrix penalty = difference_operator(grid_graph(1, 3), 1);
  CHECK_THROWS_WITH(solve(*gaussian_loss(Vector::Ones(3)), penalty, -1), says("beta is -1"));
  CHECK_THROWS_WITH(solve(*gaussian_loss(Vector::Ones(4)), penalty, 1), says("3 columns"));
}

}  // namespace
}  // namespace gsom
