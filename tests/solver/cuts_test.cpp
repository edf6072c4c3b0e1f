#include <random>
#include <vector>

#include "gsom/operators.hpp"
#include "gsom/solver.hpp"
#include "solver/losses/separable.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

/// ½‖x − y‖², counting how many nodes the cuts have worked on.
class CountingLoss final : public Separable {
 public:
  explicit CountingLoss(const Vector& y) { settle(y, 1); }

  Term term(int i, double x) const override {
    const double residual = x - start_of(i);
    return {residual * residual / 2, residual, 1};
  }
  bool observed(int /*i*/) const override { return true; }
  double steepening() const override { return 0; }
  double common_value(std::span<const int> members, double pull, double low,
                      double high) const override {
    visits += static_cast<int>(members.size());
    return Separable::common_value(members, pull, low, high);
  }

  mutable int visits = 0;
};

Vector scattered_values(int size) {
  return 5 * Vector::LinSpaced(size, 1, 700).array().square().sin();
}

TEST_CASE("a warm start at the solution visits each node about once, though pulls cancel") {
  // Three pulls of 0.1 each way leave only rounding.
  constexpr int size = 600;
  std::vector<Edge> edges;
  for (int node = 0; node < size; ++node) {
    for (const int step : {1, 2, 3}) edges.push_back({node, (node + step) % size});
  }
  Solver solver(difference_operator(Graph(size, edges), 1));
  const CountingLoss loss(scattered_values(size));
  const Solution cold = solver.solve(loss, 0.1);
  loss.visits = 0;
  CHECK((solver.solve(loss, 0.1, 0, cold).x - cold.x).norm() < 1e-12);
  CHECK(loss.visits < 1.1 * size);
}

TEST_CASE("cuts take a hub, repeated rows and unequal rows, whichever way the data lean") {
  constexpr int size = 1500;
  std::mt19937 random(GENERATE(1U, 2U));
  std::vector<Eigen::Triplet<double>> entries;
  int rows = 0;
  const auto link = [&](int from, int to) {
    const double weight =
        (random() % 2 == 0 ? 0.25 : -0.25) * static_cast<double>(1 + random() % 8);
    entries.emplace_back(rows, from, weight);
    entries.emplace_back(rows++, to, -weight);
  };
  for (int node = 2; node < size; ++node) {
    link(0, node);
    for (int repeat = 0; repeat <= node % 2; ++repeat) link(node - 1, node);
  }
  SparseMatrix penalty(rows, size);
  penalty.setFromTriplets(entries.begin(), entries.end());
  const Vector y = scattered_values(size).array().exp();

  Solver solver(penalty);
  Solution last = solver.solve(*gaussian_loss(y), 1);
  for (const double beta : {8.0, 6.0, 40.0}) {
    CAPTURE(beta);
    last = solver.solve(*gaussian_loss(y), beta, 0, last);
    REQUIRE(last.summary.factorizations == 0);
    const Vector z = penalty * last.x;
    CHECK((last.x - y + beta * (penalty.transpose() * last.multipliers)).norm() < 1e-8);
    CHECK(last.multipliers.lpNorm<Eigen::Infinity>() <= 1);
    CHECK(last.multipliers.dot(z) == Approx(z.lpNorm<1>()).epsilon(1e-12));
    CHECK((solver.solve(*gaussian_loss(-y), beta).x + last.x).norm() < 1e-9);
  }
}

}  // namespace
}  // namespace gsom
