#include "model/curves/curve.hpp"

#include <algorithm>
#include <numeric>
#include <random>

#include "gsom/solver.hpp"
#include "model/curves/curve_penalty.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

/// The operator by its recursive definition.
DenseMatrix defined_differences(const Vector& t, int order) {
  DenseMatrix rows = DenseMatrix::Identity(t.size(), t.size());
  for (int k = 0; k < order; ++k) {
    for (int i = 0; k > 0 && i < rows.rows(); ++i) rows.row(i) *= k / (t[i + k] - t[i]);
    rows = (rows.bottomRows(rows.rows() - 1) - rows.topRows(rows.rows() - 1)).eval();
  }
  return rows;
}

Fit fitted(const std::vector<double>& t, const std::vector<double>& y, const Model& model,
           Monotone monotone = Monotone::none) {
  Signal signal;
  signal.value = y;
  Notices notices;
  return filter_curve(t, signal, model, monotone, {}, {}, notices);
}

TEST_CASE("a curve's penalty is Tibshirani's operator, on a grid or off it") {
  const int order = GENERATE(1, 2, 3, 4, 8);
  const Vector steps{{0, 1, 2, 4, 5, 9, 10, 11, 12, 20, 21}};
  for (const Vector& t : {steps, Vector(0.1 * steps.array() + 1990), Vector(steps.cwiseSqrt())}) {
    const CurvePenalty penalty(t, order);
    const DenseMatrix expected = defined_differences(t, order);
    CHECK((penalty.weights.asDiagonal() * DenseMatrix(penalty.rows) - expected).norm() <
          1e-9 * expected.norm());
  }
}

TEST_CASE("tied rows in any order give the fit of one row with their sum") {
  const LossKind loss = GENERATE(LossKind::gaussian, LossKind::poisson, LossKind::huber);
  const int order = GENERATE(1, 2, 3);
  std::mt19937 random(order);
  std::vector<double> t(150), y(150);
  DenseMatrix pick = DenseMatrix::Zero(150, 40);
  for (int row = 0; row < 150; ++row) {
    const int place = row < 40 ? 39 - row : static_cast<int>(random() % 40);
    t[row] = place * place;
    y[row] = std::abs(place - 15) + static_cast<double>(random() % 6);
    pick(row, place) = 1;
  }
  y[3] = y[77] = std::nan("");
  Model model;
  model.loss = loss;
  model.order = order;
  model.beta = 2 * std::pow(40, order - 1);
  const Fit fit = fitted(t, y, model);
  REQUIRE(fit.solver.status == Status::converged);

  const Vector values = Vector::Map(y.data(), 150);
  const auto terms = [&] {
    return loss == LossKind::poisson ? poisson_loss(values, Vector::Ones(150))
           : loss == LossKind::huber ? huber_loss(values, 1)
                                     : gaussian_loss(values);
  };
  const SparseMatrix penalty =
      defined_differences(Eigen::ArrayXd::LinSpaced(40, 0, 39).square(), order).sparseView();
  const Solution expected = solve(*regression_loss(pick, terms()), penalty, model.beta.value_or(0));
  CHECK(fit.solver.objective == Approx(expected.summary.objective).epsilon(1e-7));
}

TEST_CASE("the chosen beta recovers a bent line, in any units") {
  std::mt19937 random(2);
  std::normal_distribution<double> noise(0, 1);
  std::vector<double> t(300), y(300), stretched(300), scaled(300);
  const auto truth = [](double at) { return std::abs(at - 120) / 10; };
  for (int i = 0; i < 300; ++i) {
    y[i] = truth(t[i] = i) + noise(random);
    stretched[i] = 1e3 * i;
    scaled[i] = 1e-6 * y[i];
  }
  const Fit fit = fitted(t, y, {}), other = fitted(stretched, scaled, {});
  double squares = 0;
  for (int i = 0; i < 300; ++i) squares += std::pow(fit.filtered[i] - truth(i), 2);
  CHECK(squares / 300 < 0.05);
  CHECK(fit.degrees_of_freedom < 15);
  CHECK(other.filtered[100] == Approx(1e-6 * fit.filtered[100]).epsilon(1e-6));
}

TEST_CASE("a monotone curve never turns back, at any order") {
  std::vector<double> t(200), y(200);
  std::iota(t.begin(), t.end(), 0);
  for (int i = 0; i < 200; ++i) y[i] = std::sin(i / 10.0) + i / 50.0;
  Model model;
  model.order = GENERATE(1, 2, 3);
  model.beta = 0.5;
  model.at_most = 4;
  const Fit fit = fitted(t, y, model, Monotone::up);
  CHECK(fit.solver.status == Status::converged);
  CHECK((std::ranges::is_sorted(fit.filtered) && fit.filtered.back() == 4));
  CHECK(std::ranges::adjacent_find(fit.filtered) != fit.filtered.end());
}

TEST_CASE("a trend that the rounding of irregular positions has bent is not called converged") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform;
  std::vector<double> t(6000), y(6000);
  for (int i = 0; i < 6000; ++i) y[i] = std::sin(9 * (t[i] = uniform(random)));
  Model model;
  model.order = 5;
  model.beta = 1e6;
  CHECK(fitted(t, y, model).solver.status == Status::stalled);
  for (double& at : t) at = std::round(at * 2000);
  model.beta = 1e18;
  CHECK(fitted(t, y, model).solver.status == Status::converged);
}

}  // namespace
}  // namespace gsom
