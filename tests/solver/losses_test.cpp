#include <cmath>
#include <memory>
#include <vector>

#include "solver/losses/area_effects.hpp"
#include "solver/losses/counts.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

Vector listed(const std::vector<double>& values) {
  return Vector::Map(values.data(), std::ssize(values));
}

/// A zero, a fraction, a full count, a large one, a missing one, and three intervals.
Counts assorted_counts() {
  const double none = std::nan("");
  return {listed({0, 2.5, 9, 4e6, none, 0, 1, 3}),
          listed({none, none, none, none, none, 4, 9, HUGE_VAL}),
          listed({3, 6, 9, 9e6, 5, 7, 12, 8})};
}

std::vector<std::shared_ptr<const Loss>> every_loss() {
  const auto poisson = std::make_shared<Poisson>(assorted_counts());
  const auto binomial = std::make_shared<Binomial>(assorted_counts(), Vector::Constant(8, -0.4));
  const Vector y = listed({1, -2, 0.5, 3, 0, 2, 2, 7});
  const DenseMatrix a = Vector::LinSpaced(64, 0, 40).array().square().sin().reshaped(8, 8);
  const DenseMatrix definite = a.transpose() * a + DenseMatrix::Identity(8, 8);
  return {poisson,
          binomial,
          std::make_shared<AreaEffects>(poisson, 0.4),
          std::make_shared<AreaEffects>(binomial, 2),
          gaussian_loss(y, y.cwiseAbs()),
          cauchy_loss(y, 0.3),
          least_squares_loss(a, y),
          least_squares_loss(SparseMatrix(a.sparseView()), y),
          quadratic_loss(definite.sparseView(), y)};
}

TEST_CASE("each loss's derivatives match finite differences") {
  const auto losses = every_loss();
  const auto index = GENERATE(range(0, 9));
  const Loss& loss = *losses.at(index);
  Vector x = Vector::LinSpaced(8, -1, 1) * GENERATE(-2.0, 0.3, 1.5);
  x[3] = loss.start()[3] + 1e-3;
  Vector gradient(8), above(8), below(8);
  loss.gradient(x, gradient);
  const DenseMatrix hessian = loss.hessian(x);
  for (int i = 0; i < 8; ++i) {
    CAPTURE(index, i, x[i]);
    const double h = 1e-5;
    const Vector step = h * Vector::Unit(8, i);
    CHECK((loss.value(x + step) - loss.value(x - step)) / (2 * h) ==
          Approx(gradient[i]).epsilon(1e-6).margin(1e-7));
    loss.gradient(x + step, above);
    loss.gradient(x - step, below);
    CHECK(((above - below) / (2 * h) - hessian.col(i)).norm() <=
          1e-6 * (1 + hessian.col(i).norm()));
  }
}

TEST_CASE("terms in a batch equal the same terms one at a time") {
  const auto losses = every_loss();
  const auto& loss = dynamic_cast<const Separable&>(*losses.at(GENERATE(range(0, 6))));
  const Vector x = loss.start().array() + GENERATE(-30.0, -0.9, -1e-3, 0.0, 1e-9, 0.02, 4.0);
  Evaluation batch;
  loss.evaluate(x, batch);
  double value = 0;
  for (int i = 0; i < loss.size(); ++i) {
    const Term alone = loss.term(i, x[i]);
    value += alone.value;
    CHECK(batch.gradient[i] ==
          Approx(alone.slope).epsilon(1e-10).margin(1e-14 * (1 + std::abs(alone.curvature))));
    CHECK(batch.curvature[i] == Approx(alone.curvature).epsilon(1e-7));
  }
  CHECK(batch.value == Approx(value).epsilon(1e-11).margin(1e-13));
}

TEST_CASE("a suppressed count costs minus the logarithm of its interval's probability") {
  const double mean = 7 * std::exp(-0.5);
  const double at_most_four = std::exp(-mean) * (1 + mean + mean * mean / 2 +
                                                 std::pow(mean, 3) / 6 + std::pow(mean, 4) / 24);
  CHECK(Poisson(assorted_counts()).term(5, -0.5).value == Approx(-std::log(at_most_four)));
  // Of 8 fair trials, 1 + 8 + 28 outcomes have fewer than 3 positives.
  CHECK(Binomial(assorted_counts(), {}).term(7, 0).value == Approx(-std::log(1 - 37 / 256.0)));
}

TEST_CASE("an interval that is nearly certain keeps its digits") {
  // P(Y ≥ 1) = 1 − e^(−m), whose term is nearly e^(−m), with derivatives −m and m² − m times that.
  const Poisson at_least_one({listed({1}), listed({HUGE_VAL}), listed({60})});
  const Term term = at_least_one.term(0, 0);
  CHECK(term.value * std::exp(60) == Approx(1).epsilon(1e-12));
  CHECK(term.slope * std::exp(60) == Approx(-60).epsilon(1e-12));
  CHECK(term.curvature * std::exp(60) == Approx(60 * 59).epsilon(1e-12));
  CHECK(at_least_one.term(0, 400).curvature == 0);
  // Of two trials, P(Y ≤ 1) = 1 − p², and p is nearly eˣ.
  const Binomial at_most_one({listed({0}), listed({1}), listed({2})}, {});
  CHECK(at_most_one.term(0, -40).curvature * std::exp(80) == Approx(4).epsilon(1e-12));
}

TEST_CASE("area effects are the least cost over the effect") {
  const auto inner = std::make_shared<Poisson>(assorted_counts());
  const AreaEffects loss(inner, 0.5);
  for (const int i : {0, 1, 2, 5, 6, 7}) {
    double least = HUGE_VAL;
    for (int step = -3000; step <= 3000; ++step) {
      const double v = step * 1e-3;
      least = std::min(least, inner->term(i, 1 + v).value + 2 * v * v);
    }
    CHECK(loss.term(i, 1).value == Approx(least).margin(1e-5));
  }
}

TEST_CASE("losses refuse what they cannot take, and say where") {
  const Vector two = listed({1, 2});
  CHECK_THROWS_WITH(poisson_loss(listed({1, -1}), two), says("Count 2 is -1"));
  CHECK_THROWS_WITH(binomial_loss(listed({1, 3}), two), says("more than its 2 trials"));
  CHECK_THROWS_WITH(gaussian_loss(two, listed({1})), says("1 weights"));
  const DenseMatrix indefinite = listed({1, 2, 2, 1}).reshaped(2, 2);
  CHECK_THROWS_WITH(quadratic_loss(indefinite.sparseView(), two), says("indefinite"));
  const DenseMatrix holed = listed({1, std::nan(""), 2, 1}).reshaped(2, 2);
  CHECK_THROWS_WITH(least_squares_loss(holed, two), says("Row 2, column 1"));
}

}  // namespace
}  // namespace gsom
