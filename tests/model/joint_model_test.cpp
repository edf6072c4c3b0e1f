// The joint posterior's linear algebra, against dense matrices.
#include <Eigen/Cholesky>

#include "linear/blas_threads.hpp"
#include "model/posterior/joint/normal_model.hpp"
#include "support/catch.hpp"
#include "support/random_graphs.hpp"

namespace gsom::posterior {
namespace {

DenseMatrix inverse_of(const DenseMatrix& matrix) {
  return matrix.ldlt().solve(DenseMatrix::Identity(matrix.rows(), matrix.cols()));
}

TEST_CASE("kernels in time have their closed forms, over uneven steps") {
  const Kernels kernels(Axis::of_times({0, 7, 14, 35, 42, 49, 56, 63}, 8));
  const auto covariance = [&](int kernel) {
    return kernels.covariance(
        kernels.mixed(Vector::Unit(kernels.count(), kernel), Vector::Ones(8)));
  };
  REQUIRE(kernels.count() == 5);
  CHECK(covariance(Kernels::lasting).isApprox(DenseMatrix::Ones(8, 8)));
  CHECK(covariance(kernels.passing()).isIdentity(1e-12));
  CHECK(covariance(1)(1, 3) == Approx(std::exp(-4.0 / 6)));
  CHECK(covariance(3)(2, 3) == Approx(2 * std::exp(-0.45 * 3) - std::exp(-0.9 * 3)));
}

/// Three strata in two periods.
Axis stratified_axis() {
  const Vector ramp = Vector::LinSpaced(3, 0, 1);
  return Axis::of_times({}, 2).with_strata(3,
                                           {ramp * ramp.transpose(), DenseMatrix::Identity(3, 3)});
}

TEST_CASE("with strata, a kernel is shared by a period's strata, or kept by a stratum") {
  const Kernels kernels(stratified_axis());
  const auto covariance = [&](int kernel) {
    return kernels.covariance(
        kernels.mixed(Vector::Unit(kernels.count(), kernel), Vector::Ones(6)));
  };
  REQUIRE(kernels.count() == 5);
  CHECK(covariance(1).topLeftCorner(3, 3).isOnes());
  CHECK(covariance(1).topRightCorner(3, 3).isZero());
  CHECK(covariance(2)(1, 5) == Approx(0.5));
  CHECK(covariance(3).isApprox(DenseMatrix::Identity(3, 3).replicate(2, 2)));
  CHECK(covariance(kernels.passing()).isIdentity(1e-12));
}

TEST_CASE("the normal model's means, variances, slopes and draws agree with a dense solve",
          "[long]") {
  constexpr int areas = 14, periods = 6, cells = areas * periods;
  std::mt19937 random(GENERATE(1, 2));
  const Axis axis = GENERATE(Axis::of_times({0, 1, 2, 5, 6, 7}, periods), stratified_axis());
  std::uniform_real_distribution<double> uniform(0.2, 2);
  const Graph plain = testing::random_graph(areas, random);
  std::vector<double> weights(plain.edges().size());
  for (double& weight : weights) weight = uniform(random);
  const Graph graph(areas, plain.edges(), weights);

  Signal signal;
  signal.periods = periods;
  Covariate covariate{"z", {}};
  CellSites sites{Vector(cells), Vector(cells)};
  for (int cell = 0; cell < cells; ++cell) {
    signal.value.push_back(sites.value[cell] = uniform(random));
    covariate.numbers.push_back(uniform(random));
    // One period, and a few more cells, have no data.
    sites.precision[cell] =
        cell / areas == 2 || cell % 9 == 0 ? tuning::joint::silent_precision : 30 * uniform(random);
  }
  const PreparedSignal prepared = prepare_signal(areas, signal, {});
  const WorkingData working(prepared.observations, 1);
  const Likelihood likelihood(working.data);
  Notices notices;
  const Design design = make_design({covariate}, working.data, notices);
  const Progress progress;
  const Options options;
  Meter meter(progress, options);
  const EstimateModel settings;
  const std::vector<double> times;
  const Problem problem{graph, prepared, working, working.data, likelihood, design, settings,
                        times, 1,        1,       meter};
  const SerialBlas serial;
  const Kernels kernels(axis);
  const JointScales scales(kernels, static_cast<int>(weights.size()), std::nullopt, 1, 1);
  NormalModel model(problem, axis, kernels);
  for (int round = 0; round < 2; ++round) model.solve(sites, scales, 1e-5);
  constexpr int batches = 500;
  model.probe(batches, 1);

  DenseMatrix over_map = model.map().ridge().asDiagonal();
  for (int link = 0; const auto [from, to] : graph.edges()) {
    const Vector row = Vector::Unit(areas, from) - Vector::Unit(areas, to);
    over_map += model.map().weights()[link++] * row * row.transpose();
  }
  over_map = inverse_of(over_map);
  const DenseMatrix smooth = kernels.covariance(scales.smooth()),
                    own = kernels.covariance(scales.own());
  const DenseMatrix level = inverse_of(LevelPrior(axis, Vector::Zero(periods)).precision());
  const Vector column = design.columns.col(0);
  const double of_slope = std::pow(design.prior_deviations[0], 2);
  const DenseMatrix prior =
      DenseMatrix::NullaryExpr(cells, cells, [&](Eigen::Index a, Eigen::Index b) {
        const Eigen::Index s = a / areas, t = b / areas, i = a % areas, j = b % areas;
        return level(s, t) + smooth(s, t) * over_map(i, j) + (i == j ? own(s, t) : 0) +
               of_slope * column[a] * column[b];
      });
  const DenseMatrix weighing =
      inverse_of(prior + DenseMatrix(sites.precision.cwiseInverse().asDiagonal()));
  const DenseMatrix covariance = prior - prior * weighing * prior;
  const Vector mean = prior * (weighing * sites.value);

  CHECK(model.slopes()[0].mean ==
        Approx(of_slope * column.dot(weighing * sites.value)).margin(1e-3));
  CHECK(model.slopes()[0].variance ==
        Approx(of_slope - of_slope * of_slope * column.dot(weighing * column)).epsilon(0.01));
  for (int cell = 0; cell < cells; ++cell) {
    const Normal cavity = model.cavity(cell);
    const double pull = sites.precision[cell] * cavity.variance;
    CHECK((cavity.mean + pull * sites.value[cell]) / (1 + pull) == Approx(mean[cell]).margin(1e-3));
    CHECK(model.variance(cell) == Approx(covariance(cell, cell)).epsilon(0.08));
  }

  DenseMatrix errors(cells, batches * lanes);
  for (int batch = 0; batch < batches; ++batch) {
    const Field drawn = model.draw_errors(own_random_numbers(batch));
    for (int cell = 0; cell < cells; ++cell)
      errors.block<1, lanes>(cell, batch * lanes) = drawn[cell].cast<double>();
  }
  const Vector scale = covariance.diagonal().cwiseSqrt().cwiseInverse();
  const DenseMatrix misses = errors * errors.transpose() / errors.cols() - covariance;
  CHECK((scale.asDiagonal() * misses * scale.asDiagonal()).cwiseAbs().maxCoeff() < 0.09);

  const Vector with_slope = of_slope * (column - prior * (weighing * column));
  CHECK((model.covariance_with_slopes().col(0) - with_slope).norm() < 0.02 * with_slope.norm());

  if (axis.strata() > 1) return;
  const std::vector<double> say{0.5, 1, 2, 1, 1, 1};
  std::vector<BaselineMoments> moments(periods);
  model.baseline_moments(3, Baselines("0..1", periods, {"0", "1", "2", "5", "6", "7"}), say,
                         moments);
  const Vector baseline = 0.5 * Vector::Unit(cells, 3) + Vector::Unit(cells, areas + 3);
  for (int period = 2; period < periods; ++period) {
    const int cell = period * areas + 3;
    const double variance = baseline.dot(covariance * baseline);
    CHECK(moments[period].variance == Approx(variance).epsilon(0.05));
    CHECK(moments[period].covariance == Approx(baseline.dot(covariance.col(cell)))
                                            .margin(0.05 * std::sqrt(variance) / scale[cell]));
  }
}

}  // namespace
}  // namespace gsom::posterior
