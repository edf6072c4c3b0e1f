#include <Eigen/Cholesky>
#include <random>

#include "gsom/operators.hpp"
#include "model/posterior/map/propagation.hpp"
#include "model/posterior/results/signals.hpp"
#include "support/catch.hpp"
#include "support/random_graphs.hpp"

namespace gsom::posterior {
namespace {

/// The mean of `value` under a density that is known up to a factor, by a plain sum.
template <class Density, class Value>
double summed_mean(double low, double high, Density density, Value value) {
  constexpr int steps = 200'000;
  double mass = 0, sum = 0;
  for (int step = 0; step < steps; ++step) {
    const double at = low + (high - low) * (step + 0.5) / steps;
    mass += density(at);
    sum += density(at) * value(at);
  }
  return sum / mass;
}

TEST_CASE("a row's tilted moments agree with a plain sum, far into the tails") {
  const double mean = GENERATE(0.0, -0.4, 3.0), variance = GENERATE(0.01, 1.0, 1e4);
  const double beta = GENERATE(0.3, 2.0, 20.0);
  CAPTURE(mean, variance, beta);
  const RowTilt tilt = tilt_row({mean, variance}, beta);
  const auto cost = [&](double z) {
    return (z - mean) * (z - mean) / (2 * variance) + beta * std::abs(z);
  };
  const auto density = [&](double z) { return std::exp(cost(tilt.law.mean) - cost(z)); };
  const double reach = std::min(12 * std::sqrt(variance), 40 / beta) + std::abs(mean);
  const auto mean_of = [&](auto value) { return summed_mean(-reach, reach, density, value); };
  CHECK(tilt.law.mean == Approx(mean_of([](double z) { return z; })).margin(1e-6));
  CHECK(tilt.law.variance ==
        Approx(mean_of([&](double z) { return std::pow(z - tilt.law.mean, 2); })).epsilon(1e-4));
  CHECK(tilt.magnitude == Approx(mean_of([](double z) { return std::abs(z); })).epsilon(1e-4));
}

TEST_CASE("an area's tilted mean agrees with a plain sum, for each loss and for a range") {
  const LossKind loss = GENERATE(LossKind::poisson, LossKind::binomial, LossKind::gaussian);
  const double value = GENERATE(0.0, 1.0, 12.0), deviation = GENERATE(0.0, 0.3);
  const bool suppressed = GENERATE(false, true) && loss != LossKind::gaussian;
  CAPTURE(name_of(loss), value, deviation, suppressed);
  const auto one = [](double number) { return Vector::Constant(1, number); };
  const Likelihood likelihood({loss, 1, 1, 1, one(value),
                               one(suppressed ? value + 4 : std::nan("")),
                               one(loss == LossKind::binomial ? 40 : 3), one(-2)});
  const EffectLaw effects{deviation};
  const double width = GENERATE(0.2, 16.0);
  const auto density = [&](double predictor) {
    double prior = 0;
    for (int kind = 0; kind < EffectLaw::kinds; ++kind) {
      const double variance = width + effects.variance(kind);
      prior += effects.share(kind) * std::exp(-std::pow(predictor - 0.1, 2) / (2 * variance)) /
               std::sqrt(variance);
    }
    return prior * std::exp(-likelihood.loss().term(0, predictor).value);
  };
  const double expected =
      summed_mean(-35, 35, density, [&](double at) { return likelihood.response(0, at); });
  CHECK(tilt_area(likelihood, 0, {{0.1, width}, effects}, true).response ==
        Approx(expected).epsilon(5e-3));
}

TEST_CASE("the joint moments agree with dense algebra, covariates included") {
  std::mt19937 random(GENERATE(1, 2, 3));
  const int areas = 30, order = GENERATE(1, 2);
  const Graph graph = testing::random_graph(areas, random);
  TrendPrior prior(graph, order, 1);
  const DenseMatrix all_rows = difference_operator(graph, order);
  DenseMatrix rows = DenseMatrix::Zero(prior.rows(), areas + 2), link(areas, areas + 2);
  for (int row = 0, kept = 0; row < all_rows.rows(); ++row) {
    if (!all_rows.row(row).isZero()) rows.row(kept++).head(areas) = all_rows.row(row);
  }
  const auto drawn = [&](int size) {
    Vector values(size);
    for (double& value : values) value = std::uniform_real_distribution(0.1, 2.0)(random);
    return values;
  };
  link << DenseMatrix::Identity(areas, areas), drawn(areas), drawn(areas);
  const Sites on_areas{drawn(areas), drawn(areas)}, on_levels{drawn(areas), drawn(areas)};
  const Sites on_rows{drawn(prior.rows()), drawn(prior.rows())};
  const JointSite on_slopes{DenseMatrix::Identity(2, 2) / 9, drawn(2)};
  Moments moments;
  REQUIRE(prior.moments(on_areas, on_levels, on_rows, link.rightCols(2), on_slopes, 0, 1, moments));

  DenseMatrix precision = link.transpose() * on_areas.precision.asDiagonal() * link +
                          rows.transpose() * on_rows.precision.asDiagonal() * rows;
  precision.diagonal().head(areas) += on_levels.precision;
  precision.bottomRightCorner(2, 2) += on_slopes.precision;
  Vector shift(areas + 2);
  shift << on_levels.shift, on_slopes.shift;
  shift += link.transpose() * on_areas.shift + rows.transpose() * on_rows.shift;
  const DenseMatrix covariance =
      precision.ldlt().solve(DenseMatrix::Identity(areas + 2, areas + 2));
  const Vector mean = covariance * shift;
  CHECK(moments.slopes.isApprox(mean.tail(2), 1e-9));
  CHECK(moments.area.isApprox(link * mean, 1e-9));
  CHECK(moments.row.isApprox(rows * mean, 1e-9));
  CHECK(moments.trend_variance.isApprox(covariance.diagonal().head(areas), 1e-9));
  CHECK(moments.area_variance.isApprox((link * covariance * link.transpose()).diagonal(), 1e-9));
  CHECK(moments.row_variance.isApprox((rows * covariance * rows.transpose()).diagonal(), 1e-9));
}

TEST_CASE("each list of signals is the longest whose own mean doubt is small enough") {
  CHECK(signals_of({0.999, 0.5, 0.01, std::nan(""), 0.92, 0.8}, 0.05) ==
        std::vector{1, 0, -1, 0, 1, 0});
  CHECK(signals_of({0.94}, 0.05) == std::vector{0});
  SECTION("ties go together") { CHECK(signals_of({1, 0.91, 0.91}, 0.05) == std::vector{1, 0, 0}); }
  SECTION("sure lows do not pay for a doubtful high") {
    CHECK(signals_of({0, 0, 0, 0, 0.9}, 0.05) == std::vector{-1, -1, -1, -1, 0});
  }
  SECTION("nor do sure highs, for one with a chance under 0.8") {
    CHECK(signals_of({1, 1, 0.81, 0.79}, 0.2) == std::vector{1, 1, 1, 0});
  }
}

TEST_CASE("normal quantiles are the tabled ones") {
  CHECK(normal_quantile(0.975) == Approx(1.959964));
  CHECK(normal_quantile(0.0005) == Approx(-3.290527));
}

}  // namespace
}  // namespace gsom::posterior
