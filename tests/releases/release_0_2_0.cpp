// A program written against what release 0.2.0 added. It must build and pass unchanged. Structs are
// filled by position where a user could, so new members must come last.
#include <gsom/beta_path.hpp>
#include <gsom/contiguity.hpp>
#include <gsom/estimate.hpp>
#include <gsom/operators.hpp>
#include <gsom/proximity.hpp>
#include <gsom/spectral.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace {

int failures = 0;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::printf("No longer so: %s\n", what);
  ++failures;
}
#define EXPECT(condition) expect(condition, #condition)

bool near(double a, double b) { return std::abs(a - b) < 1e-6; }

void use_weights_and_points() {
  const gsom::Graph chain(3, {{0, 1}, {1, 2}}, {3, 0.5});
  EXPECT(chain.weights().size() == 2 && chain.weight(1) == 0.5);
  EXPECT(gsom::difference_operator(chain, 2).coeff(1, 1) == 3.5);

  const gsom::Shapes shapes{
      {{{{{0, 0}, {1, 0}, {1, 2}, {0, 2}}}}, {{{{1, 0}, {2, 0}, {2, 2}, {1, 2}}}}}};
  const gsom::Graph bordering =
      gsom::contiguity(shapes, {gsom::ContiguityRule::rook, 0, false, 1, true}).graph;
  EXPECT(near(bordering.weight(0), 2));
  EXPECT(near(gsom::weighted_by_border(bordering, shapes, 0, 1).weight(0), 2));
  EXPECT(near(gsom::centres(shapes).places[1].x, 1.5));

  const gsom::Points points{{{0, 0}, {2, 0}, {9, 0}}, false, 1};
  EXPECT(gsom::proximity(points, {1, {}, false, 1}).graph.edges().size() == 2);
  const gsom::Graph close = gsom::proximity(points, {{}, 3}).graph;
  EXPECT(near(gsom::weighted_by_inverse_distance(close, points).weight(0), 0.5));
}

void use_path() {
  const std::vector<double> betas = gsom::beta_range(0.1, 10, 3);
  gsom::Signal signal;
  signal.value = {0, 4};
  signal.standardised = false;
  gsom::Model model;
  model.order = 1;
  const auto fits = gsom::trend_filter_path(gsom::grid_graph(1, 2), signal, betas, model, {}, {});
  EXPECT(near(betas[1], 1) && near(fits[1].filtered[0], 1) && near(fits[2].filtered[0], 2));
}

void use_estimate() {
  gsom::Signal signal;
  signal.value = {10, 14, 90, 120, 15, 100};
  signal.population.assign(6, 1000);
  const gsom::Covariate kind{"kind", {}, {"a", "a", "b", "b", "a", "a"}};
  const gsom::EstimateModel model{gsom::LossKind::poisson, 1, 1, 0, 1, 0.9, 1, 0.05, 1000};
  gsom::Options options;
  options.on_progress = [](std::string_view, double) {};
  const gsom::Estimate found =
      gsom::estimate(gsom::grid_graph(1, 6), signal, {kind}, model, options, {});
  EXPECT(found.solver.status == gsom::Status::converged && found.model.threshold == 1);
  EXPECT(found.status[0] == gsom::AreaStatus::observed && near(found.raw_rate[0], 10));
  EXPECT(near(found.residual[0], found.observed[0] - found.filtered[0]));
  EXPECT(found.filtered_lower[0] < found.rate[0] && found.rate[0] < found.filtered_upper[0]);
  EXPECT(found.rate_lower[0] < found.rate_upper[0] && found.risk[0] < found.risk_upper[0]);
  EXPECT(found.risk_lower[3] > 1 && found.exceedance[3] > 0.99 && found.signal[3] == 1);
  EXPECT(std::isnan(found.noise) && std::isnan(found.unstructured_share));
  EXPECT(std::ranges::none_of(found.warnings, &std::string::empty));
  const auto [name, slope, lower, upper] = found.covariates.at(0);
  EXPECT(name == "kind=b" && lower < slope && slope < upper);
  const auto [member, weight, order, beta, area_effects] = found.blend.at(0);
  EXPECT(member == "posterior" && weight == 1 && order == 1 && near(beta, 1) && area_effects == 0);
}

void use_spectra() {
  // Two linked nodes have the eigenvalues 0 and 2.
  const gsom::Graph pair = gsom::grid_graph(1, 2);
  const gsom::DenseMatrix y = Eigen::Vector2d(2, 0);
  const gsom::SpectralOptions options{gsom::laplacian_named("combinatorial"), 1e-12, 1, [] {}};
  const auto gain = [&](const gsom::Kernel& kernel) {
    const gsom::DenseMatrix values = gsom::spectral_filter(pair, y, kernel, options).values;
    return (values(0, 0) - values(1, 0)) / 2;
  };
  EXPECT(near(gain(gsom::Kernel::heat(1)), std::exp(-2)) &&
         near(gain(gsom::Kernel::tikhonov(2)), 0.2));
  EXPECT(near(gain(gsom::Kernel::low_pass(1)), 0) && near(gain(gsom::Kernel::high_pass(1)), 1));
  EXPECT(near(gain(gsom::Kernel::band_pass(1, 3)), 1));
  EXPECT(near(gain(gsom::Kernel([](const gsom::Vector& lambdas) { return lambdas; })), 2));
  const gsom::Kernel heat = gsom::Kernel::named("heat:3");
  EXPECT(heat.kind() == gsom::Kernel::Kind::heat && heat.parameters()[0] == 3);
  EXPECT(heat.gains(gsom::Vector::Zero(1))[0] == 1);
  EXPECT(gsom::name_of(gsom::Laplacian::normalized) == "normalized");
  EXPECT(near(gsom::laplacian_matrix(pair, gsom::Laplacian::normalized).coeff(0, 1), -1));

  const auto [bands, accuracy] = gsom::wavelet_bands(pair, y, 2, options);
  EXPECT((bands[0] + bands[1]).isApprox(y) && accuracy.status == gsom::Status::converged);
  EXPECT(!accuracy.method.empty() && accuracy.order >= 0 && accuracy.error_bound < 1e-9);
  EXPECT(accuracy.edge_blur == 0 && accuracy.lambda_bound >= 2);
  EXPECT(near(gsom::wavelet_gains(gsom::Vector::Ones(1), 3, 2).sum(), 1));
  const gsom::Modes modes = gsom::fourier_modes(pair, 2, options);
  EXPECT(near(modes.eigenvalues[1], 2) && (modes.vectors * modes.transform(y)).isApprox(y));
}

}  // namespace

int main() {
  use_weights_and_points();
  use_path();
  use_estimate();
  use_spectra();
  return failures == 0 ? 0 : 1;
}
