// A program written against what release 0.3.0 added. It must build and pass unchanged. Structs are
// filled by position where a user could, so new members must come last.
#include <gsom/clusters.hpp>
#include <gsom/forecast.hpp>
#include <gsom/operators.hpp>
#include <gsom/solver.hpp>
#include <gsom/space.hpp>
#include <gsom/spectral.hpp>
#include <gsom/standards.hpp>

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

/// Six areas, of which the middle two have ten times the rate, and `growth` a period.
gsom::Signal counts(int periods, double growth) {
  gsom::Signal signal;
  signal.periods = periods;
  signal.population.assign(6, 1000);
  for (int period = 0; period < periods; ++period) {
    for (const double cases : {10, 12, 100, 110, 11, 9})
      signal.value.push_back(std::round(cases * std::pow(growth, period)));
  }
  return signal;
}

void use_changes() {
  gsom::EstimateModel model{gsom::LossKind::poisson, 1, 1, 0, 1, 0.9, 1, 0.05, 1000, "1",
                            gsom::ChangeKind::rate,  1, 5, {}};
  const gsom::Labels labels{
      {"a", "b", "c", "d", "e", "f"}, {"May", "June"}, {0, 1}, {"x", "x", "x", "y", "y", "y"}};
  const gsom::Estimate found =
      gsom::estimate(gsom::grid_graph(1, 6), counts(2, 3), {}, model, {}, {}, labels);
  EXPECT(found.change_lower[8] < found.change[8] && found.change[8] < found.change_upper[8]);
  EXPECT(found.rising[8] > 0.99 && found.trend[8] == 1 && found.draws.size() == 60);
  EXPECT(found.overall->rate.size() == 2 && found.groups->rate.size() == 4);
  EXPECT(found.group_names.size() == 2 && found.covariate_steps.empty() && !found.strata);
  EXPECT(found.adjusted_risk.empty() && found.adjusted_risk_lower == found.adjusted_risk_upper);
}

void use_standards() {
  const auto& [name, title, first_ages, people] = *gsom::standard_population("esp2013");
  EXPECT(name == "esp2013" && !title.empty() && first_ages.size() == people.size());
  gsom::Signal signal = counts(1, 1);
  signal.strata = {{{"age", {"young", "old"}, {20, 60}}},
                   {2, 2, 20, 30, 1, 2, 8, 10, 80, 80, 10, 7},
                   {},
                   std::vector<double>(12, 500),
                   {0.75, 0.25},
                   "ours"};
  const gsom::Estimate found = gsom::estimate(gsom::grid_graph(1, 6), signal);
  EXPECT(signal.strata.size() == 2 && found.strata->rate.size() == 12);
  EXPECT(near(found.raw_rate[0], 700) && found.raw_rate_lower[0] < found.raw_rate_upper[0]);
  EXPECT(!signal.known_errors && !signal.reference_rate);
}

void use_forecast() {
  const gsom::ForecastModel model{2, 0, 3, 0.9, 1000, {0.25}};
  const gsom::Forecast found = gsom::forecast(gsom::grid_graph(1, 6), counts(14, 1), model,
                                              {"x", "x", "x", "y", "y", "y"}, {});
  const auto [period, horizon] = found.targets.at(0);
  EXPECT(period == 14 && horizon == 1 && found.model.ahead == 2 && found.group_names.size() == 2);
  const gsom::Forecasts& areas = found.areas;
  EXPECT(areas.lower[2] < 100 && 100 < areas.upper[2] && near(areas.rate[2], areas.mean[2]));
  EXPECT(areas.quantiles[0][2] <= areas.median[2] &&
         areas.observed.size() == areas.surprise.size());
  const auto [log_score, interval_score, absolute_error, coverage, scored] = areas.scores.at(0);
  EXPECT(log_score > 0 && interval_score > absolute_error && coverage == 1 && scored == 18);
  EXPECT(found.overall.mean[0] > found.groups.mean[0] && found.baseline[0].absolute_error == 0);
}

void use_clusters() {
  const gsom::ClusterModel model{
      gsom::LossKind::poisson, 99, 0.5, gsom::ClusterShape::any, {}, false, 1};
  const gsom::Clusters found =
      gsom::find_clusters(gsom::grid_graph(1, 6), counts(1, 1), {}, {}, model, {}, {}, {});
  const gsom::Cluster& first = found.clusters.at(0);
  EXPECT(found.status == gsom::Status::converged && found.dispersion == 1);
  EXPECT(first.areas == std::vector({2, 3}) && first.first_period == 0 && first.observed == 210);
  EXPECT(near(first.expected, 2 * found.expected[0]) && near(first.risk, 2.5) && first.score > 0);
  EXPECT(near(first.p_value, 0.01));
}

void use_general_problems() {
  const gsom::Graph pair = gsom::grid_graph(1, 2);
  const gsom::Vector y = Eigen::Vector2d(0, 4);
  gsom::Solver solver(gsom::difference_operator(pair, 1));
  const auto twice = [](const gsom::Vector& x) { return gsom::Vector(2 * x); };
  const auto loss =
      gsom::regression_loss(gsom::LinearOperator{2, 2, twice, twice}, gsom::huber_loss(y, 10, {}));
  const gsom::Solution free = solver.solve(*loss, 1);
  EXPECT(near(free.x[0], 0.25) && near(free.x[1], 1.75) && !free.summary.route.empty());
  solver.set_bounds({}, gsom::Vector::Ones(2));
  const gsom::DenseMatrix a = 2 * gsom::DenseMatrix::Identity(2, 2);
  EXPECT(near(solver.solve(*gsom::regression_loss(a, gsom::gaussian_loss(y)), 1).x[1], 1));

  gsom::Signal signal;
  signal.value = {0, 4};
  gsom::Model model{gsom::LossKind::huber, 1, 0.5};
  model.at_least = 1;
  model.at_most = 3;
  EXPECT(near(gsom::trend_filter(pair, signal, model).x[1], 3));

  const gsom::Graph linked = gsom::proximity_in_space(a, {1});
  EXPECT(near(gsom::weighted_by_inverse_distance(linked, a).weight(0), 1 / std::sqrt(8)));
  EXPECT(near(gsom::spectral_filters(pair, y, {gsom::Kernel::tikhonov(2)})[0].values(0, 0), 1.6));
}

}  // namespace

int main() {
  use_changes();
  use_standards();
  use_forecast();
  use_clusters();
  use_general_problems();
  return failures == 0 ? 0 : 1;
}
