#include "linear/linear_solver.hpp"

#include <cstdlib>
#include <random>

#include "base/team.hpp"
#include "linear/cholesky.hpp"
#include "linear/dense_cholesky.hpp"
#include "linear/multifrontal/multifrontal.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

/// A diagonally dominant matrix that links each cell of a grid to some of those within `reach`.
LowerMatrix random_system(int side, int reach, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> uniform(0, 1);
  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i < side * side; ++i) {
    entries.emplace_back(i, i, 0.1 + uniform(random));
    for (int j = i + 1; j < std::min(side * side, i + (reach + 1) * side); ++j) {
      if (std::abs(j % side - i % side) > reach || uniform(random) < 0.4) continue;
      const double weight = uniform(random);
      entries.insert(entries.end(), {{j, i, -weight}, {i, i, weight}, {j, j, weight}});
    }
  }
  const int size = side * side;
  LowerMatrix matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Vector known_solution(Eigen::Index size) { return Vector::LinSpaced(size, 1, 500).array().sin(); }

Vector solved_by(LinearSolver& solver, const LowerMatrix& matrix) {
  Vector vector = matrix.selfadjointView<Eigen::Lower>() * known_solution(matrix.cols());
  REQUIRE(solver.factor(matrix));
  REQUIRE(solver.solve(vector));
  return vector;
}

TEST_CASE("every linear solver recovers a known solution") {
  Options options;
  options.linear_method = GENERATE(LinearMethod::cholesky, LinearMethod::cg, LinearMethod::gmres,
                                   LinearMethod::schwarz);
  const int side = GENERATE(1, 2, 5, 30);
  CAPTURE(name_of(options.linear_method), side);
  LowerMatrix matrix = random_system(side, 2, side);
  const auto solver = make_linear_solver(matrix, options);
  for (int round = 0; round < 2; ++round, matrix *= 1e-12) {
    CHECK((solved_by(*solver, matrix) - known_solution(matrix.cols())).norm() < 1e-6);
  }
}

TEST_CASE("the multifrontal factor agrees with CHOLMOD's under each instruction set") {
  const int side = GENERATE(3, 11, 24, 60);
  const LowerMatrix matrix = random_system(side, GENERATE(1, 3), side);
  Cholmod cholmod(matrix);
  const Supernodes shape = cholmod.supernodes();
  const Vector expected = solved_by(cholmod, matrix);
  for (int level = 0; level <= static_cast<int>(fronts::best_instructions()); ++level) {
    Multifrontal own(matrix, shape, 0, 1, static_cast<fronts::Instructions>(level));
    CHECK((solved_by(own, matrix) - expected).norm() < 1e-10);
  }
}

TEST_CASE("the selected inverse agrees with a dense one, on any threads and instructions") {
  const auto [side, reach] = GENERATE(table<int, int>({{1, 1}, {3, 1}, {11, 1}, {11, 3}, {26, 7}}));
  const LowerMatrix matrix = random_system(side, reach, side);
  const Supernodes shape = Cholmod(matrix).supernodes();
  DenseMatrix dense = DenseMatrix::Identity(matrix.cols(), matrix.cols());
  const auto reference = make_cholesky(matrix, 1);
  REQUIRE(reference->factor(matrix));
  for (int j = 0; j < dense.cols(); ++j) {
    Vector column = dense.col(j);
    reference->solve(column);
    dense.col(j) = column;
  }
  REQUIRE((matrix.selfadjointView<Eigen::Lower>() * dense).isIdentity(1e-9));

  const auto inverse_on = [&](int threads, int level) {
    Multifrontal factor(matrix, shape, 0, threads, static_cast<fronts::Instructions>(level));
    Vector entries;
    for (int round = 0; round < 2; ++round) {
      REQUIRE(factor.factor(matrix));
      factor.invert(entries);
    }
    return entries;
  };
  for (int level = 0; level <= static_cast<int>(fronts::best_instructions()); ++level) {
    const Vector entries = inverse_on(1, level);
    double worst = 0;
    for (int j = 0, at = 0; j < matrix.cols(); ++j) {
      for (LowerMatrix::InnerIterator entry(matrix, j); entry; ++entry)
        worst = std::max(worst, std::abs(entries[at++] - dense(entry.index(), j)));
    }
    CHECK(worst < 1e-10 * dense.maxCoeff());
    CHECK(inverse_on(3, level) == entries);
  }
}

TEST_CASE("threads do not change one bit of a Cholesky solve") {
  const LowerMatrix matrix = random_system(90, 3, 1);
  const Vector alone = solved_by(*make_cholesky(matrix, 1), matrix);
  for (const int threads : {2, 5})
    CHECK(solved_by(*make_cholesky(matrix, threads), matrix) == alone);
}

TEST_CASE("large fronts are factored rightly, and alike on any number of threads") {
  LowerMatrix matrix = random_system(40, 7, 6);
  const Supernodes shape = Cholmod(matrix).supernodes();
  int large_with_a_parent = 0;
  for (int node = 0; node < shape.count(); ++node) {
    const int width = shape.width(node), height = shape.height(node);
    large_with_a_parent += fronts::is_large(width, height) && height > width ? 1 : 0;
  }
  REQUIRE(large_with_a_parent > 0);
  const Vector alone = solved_by(*make_cholesky(matrix, 1), matrix);
  CHECK((alone - known_solution(matrix.cols())).norm() < 1e-9);
  CHECK(solved_by(*make_cholesky(matrix, 3), matrix) == alone);
  matrix.coeffRef(shape.order.back(), shape.order.back()) = -1;
  CHECK_FALSE(make_cholesky(matrix, 3)->factor(matrix));
}

TEST_CASE("a team runs each task once, nests, and passes on a failure") {
  const Team team(GENERATE(1, 2, 7));
  for (int count = 0; count < 200; ++count) {
    std::vector<int> runs(count);
    share(count, [&](int index) { share(3, [&](int) { ++runs[index]; }); });
    REQUIRE(runs == std::vector<int>(count, 3));
  }
  CHECK_THROWS_WITH(share(9,
                          [](int index) {
                            if (index == 8) throw std::runtime_error("last");
                          }),
                    "last");
  CHECK(reduce_blocks(100'000, [](int first, int last) { return last - first; }) == 100'000);
}

TEST_CASE("an indefinite matrix is refused, and the next one is still solved") {
  const LowerMatrix matrix = random_system(12, 1, 2);
  LowerMatrix indefinite = matrix;
  indefinite.coeffRef(70, 70) = -1;
  Cholmod cholmod(matrix);
  const auto own = make_cholesky(matrix, 1);
  for (LinearSolver* solver : {static_cast<LinearSolver*>(&cholmod), own.get()}) {
    CHECK_FALSE(solver->factor(indefinite));
    CHECK((solved_by(*solver, matrix) - known_solution(144)).norm() < 1e-10);
  }
}

TEST_CASE("Schwarz blocks are a share of the whole, grown by the overlap") {
  Options options;
  options.linear_method = LinearMethod::schwarz;
  const auto solver = make_linear_solver(random_system(40, 1, 3), options);
  CHECK(solver->largest_block() == Approx(1600 / 4.0 * 1.2).epsilon(0.02));
}

TEST_CASE("the dense solver adds the sparse part to the Gram matrix, across tiles") {
  const LowerMatrix sparse = random_system(29, 1, 4);
  const DenseMatrix a =
      known_solution(40 * sparse.cols()).array().cube().reshaped(40, sparse.cols());
  const Vector x = known_solution(sparse.cols());
  Vector vector = a.transpose() * (a * x) + sparse.selfadjointView<Eigen::Lower>() * x;
  const auto solver = make_dense_cholesky(a, Vector::Ones(a.rows()), 2);
  REQUIRE(solver->factor(sparse));
  REQUIRE(solver->solve(vector));
  CHECK((vector - x).norm() < 1e-8);
}

TEST_CASE("a factor that would not fit is refused before it is allocated") {
  setenv("GSOM_MEMORY_GB", "0.0001", 1);
  CHECK_THROWS_WITH(make_linear_solver(random_system(40, 2, 5), {}), says("petsc under mpirun"));
  unsetenv("GSOM_MEMORY_GB");
}

}  // namespace
}  // namespace gsom
