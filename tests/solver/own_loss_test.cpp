#include <cmath>
#include <functional>
#include <random>

#include "gsom/solver.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

struct Derivatives {
  double value, slope, curvature;
};

/// Σ g(xᵢ − yᵢ) + coupling·½Σ(xᵢ₊₁ − xᵢ)², written as a user would.
struct OwnLoss : Loss {
  Vector y = Vector(40);
  std::function<Derivatives(double)> g;
  double coupling = 0;
  bool is_convex = true;

  explicit OwnLoss(std::function<Derivatives(double)> term) : g(std::move(term)) {
    std::mt19937 random(1);
    for (int i = 0; i < y.size(); ++i) y[i] = (i < 15 ? -1 : 2) + random() % 100 / 70.0;
  }
  int size() const override { return static_cast<int>(y.size()); }
  bool convex() const override { return is_convex; }

  double value(const Vector& x) const override {
    double sum = coupling * (differences(1) * x).squaredNorm() / 2;
    for (int i = 0; i < size(); ++i) sum += g(x[i] - y[i]).value;
    return sum;
  }
  void gradient(const Vector& x, Vector& result) const override {
    result = coupling * (differences(1).transpose() * (differences(1) * x));
    for (int i = 0; i < size(); ++i) result[i] += g(x[i] - y[i]).slope;
  }
  SparseMatrix hessian(const Vector& x) const override {
    SparseMatrix result(size(), size());
    for (int i = 0; i < size(); ++i) {
      const int neighbours = i == 0 || i + 1 == size() ? 1 : 2;
      result.insert(i, i) = g(x[i] - y[i]).curvature + coupling * neighbours;
    }
    for (int i = 1; i < size(); ++i) {
      result.insert(i, i - 1) = -coupling;
      result.insert(i - 1, i) = -coupling;
    }
    return result;
  }

  SparseMatrix differences(int order) const {
    SparseMatrix rows(size() - order, size());
    rows.reserve(Eigen::VectorXi::Constant(rows.rows(), 3));
    for (int i = 0; i < rows.rows(); ++i) {
      rows.insert(i, i) = 1;
      rows.insert(i, i + 1) = -order;
      if (order == 2) rows.insert(i, i + 2) = 1;
    }
    return rows;
  }
};

Derivatives log_cosh(double r) {
  return {std::log(std::cosh(r)), std::tanh(r), std::pow(std::cosh(r), -2)};
}
Derivatives double_well(double r) {
  return {std::pow(r * r - 1, 2) / 4, r * (r * r - 1), 3 * r * r - 1};
}
Derivatives barrier_at_four(double r) {
  return {r < 4 ? -std::log(4 - r) - r : HUGE_VAL, 1 / (4 - r) - 1, std::pow(4 - r, -2)};
}

void require_stationary(const OwnLoss& loss, int order, Method method) {
  constexpr double beta = 0.3, sparsity = 0.05;
  Options options;
  options.method = method;
  const SparseMatrix c = loss.differences(order);
  const Solution found = solve(loss, c, beta, sparsity, options);
  CAPTURE(order, name_of(method), name_of(found.summary.status), found.summary.gap);
  REQUIRE(found.summary.status == Status::converged);

  Vector residual;
  loss.gradient(found.x, residual);
  residual += beta * (c.transpose() * found.multipliers) + sparsity * found.sparsity_multipliers;
  const Vector z = c * found.x;
  CHECK(residual.lpNorm<Eigen::Infinity>() < 1e-6);
  CHECK(found.multipliers.lpNorm<Eigen::Infinity>() <= 1);
  CHECK(z.lpNorm<1>() - z.dot(found.multipliers) < 1e-6);
  CHECK(found.x.lpNorm<1>() - found.x.dot(found.sparsity_multipliers) < 1e-6);
  CHECK(found.summary.objective ==
        Approx(loss.value(found.x) + beta * z.lpNorm<1>() + sparsity * found.x.lpNorm<1>()));
  double cost = loss.value(loss.start());
  for (const Iteration& step : found.summary.history) {
    if (method == Method::gsom) CHECK(step.objective <= cost + 1e-13 * std::abs(cost));
    cost = step.objective;
  }
}

TEST_CASE("A user's convex loss is minimised by every method") {
  OwnLoss loss(log_cosh);
  loss.coupling = 0.2;
  const Method method = GENERATE(Method::gsom, Method::gsom_plain, Method::admm, Method::ipiano);
  for (const int order : {1, 2}) require_stationary(loss, order, method);
}

TEST_CASE("A user's loss may have no curvature in places, or anywhere at its start") {
  const double scale = GENERATE(1.0, 0.1, 0.001);
  OwnLoss loss([scale](double r) {
    const double within = std::clamp(r, -scale, scale);
    return Derivatives{within * (r - within / 2), within, r == within ? 1.0 : 0.0};
  });
  loss.y.array() += GENERATE(0, 1000);
  for (const int order : {1, 2}) {
    CAPTURE(scale, order, loss.y[0]);
    const Summary own = solve(loss, loss.differences(order), scale).summary;
    CHECK(own.status == Status::converged);
    const auto built_in = huber_loss(loss.y, scale);
    CHECK(own.objective ==
          Approx(solve(*built_in, loss.differences(order), scale).summary.objective).epsilon(1e-8));
  }
}

TEST_CASE("A user's nonconvex loss descends to a stationary point") {
  OwnLoss loss(double_well);
  loss.coupling = 0.1;
  loss.is_convex = false;
  const Method method = GENERATE(Method::gsom, Method::gsom_plain, Method::ipiano);
  for (const int order : {1, 2}) require_stationary(loss, order, method);
}

TEST_CASE("A user's loss may be infinite outside its domain") {
  const Method method = GENERATE(Method::gsom, Method::gsom_plain, Method::admm, Method::ipiano);
  require_stationary(OwnLoss(barrier_at_four), 1, method);
}

TEST_CASE("A user's loss that cannot be used is refused") {
  OwnLoss loss(barrier_at_four);
  const SparseMatrix c = loss.differences(1);
  loss.y[3] = -5;
  CHECK_THROWS_WITH(solve(loss, c, 1), says("Override start()"));
  loss.g = [](double r) { return Derivatives{r * r, std::nan(""), 2}; };
  CHECK_THROWS_WITH(solve(loss, c, 1), says("gradient"));
}

}  // namespace
}  // namespace gsom
