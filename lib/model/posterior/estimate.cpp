// The estimate from start to end. docs/posterior.md follows the same steps.
#include "gsom/estimate.hpp"

#include <fmt/core.h>

#include "base/parallel.hpp"
#include "base/stopwatch.hpp"
#include "base/team.hpp"
#include "model/posterior/checks.hpp"
#include "model/posterior/estimate_results.hpp"
#include "model/posterior/estimate_settings.hpp"
#include "model/posterior/groups.hpp"
#include "model/posterior/id_order.hpp"
#include "model/posterior/joint/joint_posterior.hpp"
#include "model/posterior/map/map_posterior.hpp"
#include "model/posterior/results/changes.hpp"
#include "model/posterior/results/signals.hpp"
#include "model/posterior/results/totals.hpp"
#include "model/posterior/results/variation.hpp"

namespace gsom {
namespace posterior {
namespace {

bool links_periods(const Signal& signal, const EstimateModel& model) {
  return signal.periods > 1 && !model.beta;
}

/// The data and the covariates, checked and on the scale that the model works on.
struct Inputs {
  Inputs(int areas, const Signal& signal, const std::vector<Covariate>& covariates,
         const EstimateModel& model)
      : prepared(prepare_signal(
            areas, signal, filter_model(model),
            links_periods(signal, model) ? EmptyPeriods::estimated : EmptyPeriods::settled)),
        working(prepared.observations, model.dispersion),
        notices(prepared.notices) {
    check_data(prepared.observations, model, notices);
    design = make_design(covariates, working.data, notices);
  }

  PreparedSignal prepared;
  WorkingData working;
  Notices notices;
  Design design;
};

Posteriors fit_posteriors(const Problem& problem, double share) {
  const bool joint = problem.links_periods() && !problem.data.size.isZero(0);
  if (!joint) return fit_map_posteriors(problem, share);
  Posteriors posteriors;
  posteriors.push_back(
      fit_joint_posterior(problem, Axis::of_times(problem.times, problem.data.periods), share));
  return posteriors;
}

/// The model as it was given, with what the data settle.
EstimateModel completed_model(const Problem& problem) {
  EstimateModel model = problem.model;
  model.loss = problem.data.loss;
  const double one_mean = problem.data.periods == 1 ? problem.working.centre : std::nan("");
  model.threshold = model.threshold.value_or(problem.family().counts() ? 1 : one_mean);
  return model;
}

void describe_sums(const Problem& problem, const Blend& blend, const std::vector<CellLaw>& laws,
                   const Baselines& baselines, const Groups& groups, std::uint64_t seed,
                   Estimate& estimate) {
  const Totals totals(problem, blend, laws, baselines, estimate);
  estimate.overall = std::make_shared<Estimate>(totals.of_whole_map());
  if (groups.count() > 0) {
    const int batches = batches_for(problem.data.cells(), tuning::draws::for_groups);
    estimate.groups =
        std::make_shared<Estimate>(totals.of_groups(groups.of_area, groups.count(), batches));
    estimate.group_names = groups.names;
  }
  if (problem.data.periods > 1)
    describe_changes(problem, blend, laws, baselines, totals.taken_off_changes(), estimate);
  if (problem.model.draws)
    estimate.draws = Drawer(problem, blend, laws).draw(*problem.model.draws, seed);
}

/// For the progress shown: the steps that describing the cells and their sums will take.
double steps_to_describe(const Problem& problem, const Groups& groups) {
  using namespace tuning::draws;
  const int cells = problem.data.cells();
  const int batches = batches_for(cells, for_variances) +
                      (groups.count() > 0 ? batches_for(cells, for_groups) : 0) +
                      problem.model.draws.value_or(0) / lanes;
  return static_cast<double>(cells) / tuning::sweeps::cells_in_a_block + batches;
}

/// The posteriors count alike in the slopes, which so depend on nothing but the data's fit.
void describe_slopes(const Problem& problem, const Blend& blend, Estimate& estimate) {
  const double reach = normal_quantile((1 + estimate.model.level) / 2);
  for (int k = 0; k < problem.design.size(); ++k) {
    MixtureMoments mixed(0);
    for (const auto& posterior : blend.posteriors)
      mixed.add(1.0 / static_cast<double>(blend.posteriors.size()),
                posterior->findings().slopes[k]);
    const double unit = problem.working.scale / problem.design.deviations[k];
    const double slope = unit * mixed.law().mean,
                 margin = unit * reach * std::sqrt(std::max(mixed.law().variance, 0.0));
    estimate.covariates.push_back({problem.design.names[k], slope, slope - margin, slope + margin});
  }
  estimate.covariate_steps = problem.design.steps;
}

void describe_fits(const Problem& problem, const Blend& blend, Estimate& estimate,
                   Notices& notices) {
  estimate.blend = blend.members;
  Outcome outcome;
  double noise = 0;
  for (std::size_t k = 0; k < blend.posteriors.size(); ++k) {
    outcome.add(blend.posteriors[k]->findings().outcome);
    noise += blend.shares[k] * blend.posteriors[k]->findings().noise;
  }
  const WorkingData& working = problem.working;
  estimate.noise = problem.family().counts()
                       ? std::nan("")
                       : working.scale * std::sqrt(noise * working.mean_weight);

  Summary& solver = estimate.solver;
  solver.status = problem.meter.cancelled() ? Status::cancelled : outcome.status;
  solver.iterations = outcome.sweeps;
  solver.gap = outcome.last_move;
  solver.objective = std::nan("");
  solver.certificate = "last_move";
  solver.linear_solver = "cholesky";
  if (solver.status == Status::converged) return;
  notices.push_back({"not_converged",
                     fmt::format("Not converged ({}): the posterior did not converge in {} sweeps, "
                                 "and the last moved it by {:.2g} standard "
                                 "deviations. The result is the last one reached.",
                                 name_of(solver.status), outcome.sweeps, outcome.last_move),
                     fmt::format("Raise {}, or fix the model with {}.", setting("max_iterations"),
                                 setting("beta"))});
}

Estimate estimate_problem(const Problem& problem, const Baselines& baselines, const Groups& groups,
                          std::uint64_t seed, Notices& notices) {
  using namespace tuning::progress;
  Estimate estimate;
  estimate.model = completed_model(problem);
  const Blend blend = choose_blend(problem, fit_posteriors(problem, fitting), blending);
  problem.meter.begin(1 - fitting - blending, steps_to_describe(problem, groups));
  const std::vector<CellLaw> laws = describe_cells(problem, blend, estimate);
  describe_sums(problem, blend, laws, baselines, groups, seed, estimate);
  describe_slopes(problem, blend, estimate);
  assess_variation(problem, blend, estimate, notices);
  suggest_threshold(estimate, notices);
  describe_fits(problem, blend, estimate, notices);
  return estimate;
}

}  // namespace

void refuse_breakdown() {
  refuse({"broke_down",
          "The posterior could not be computed, for the data or the model span too many orders "
          "of magnitude.",
          "Check the values, weights and covariates for codes such as 999999999."});
}

}  // namespace posterior

Estimate estimate_signal(const Graph& graph, const Signal& signal,
                         const std::vector<Covariate>& covariates, const EstimateModel& model,
                         const Options& options, const Progress& progress, Notices& notices,
                         const Labels& labels) {
  using namespace posterior;
  const Stopwatch clock;
  check_model(model);
  check_options(options);
  check_request(graph.nodes(), signal.periods, model, labels, notices);
  const Baselines baselines(signal.periods > 1 ? model.baseline : std::nullopt, signal.periods,
                            labels.periods);
  check_groups(Groups(labels.groups), notices);
  // The input is checked as it was given, so that errors and warnings name the right areas.
  std::ranges::move(Inputs(graph.nodes(), signal, covariates, model).notices,
                    std::back_inserter(notices));

  const IdOrder order(labels.ids, graph.nodes());
  const Inputs inputs(graph.nodes(), order.sorted(signal), order.sorted(covariates), model);
  const Graph linked = model.beta == 0.0 ? Graph(graph.nodes(), {}) : order.sorted(graph);
  const Likelihood likelihood(inputs.working.data);
  Meter meter(progress, options);
  const Team team(options.threads);
  const Problem problem{linked,
                        inputs.prepared,
                        inputs.working,
                        inputs.working.data,
                        likelihood,
                        inputs.design,
                        model,
                        labels.times,
                        thread_count(options.threads),
                        options.max_iterations.value_or(posterior::tuning::sweeps::most),
                        meter};
  Estimate estimate = estimate_problem(problem, baselines, Groups(order.sorted(labels.groups)),
                                       options.seed, notices);
  order.restore(estimate);
  estimate.solver.seconds = clock.seconds();
  meter.finish();
  return estimate;
}

Estimate estimate(const Graph& graph, const Signal& signal,
                  const std::vector<Covariate>& covariates, const EstimateModel& model,
                  const Options& options, const Progress& progress, const Labels& labels) {
  Notices notices;
  Estimate result =
      estimate_signal(graph, signal, covariates, model, options, progress, notices, labels);
  result.warnings = array_wording(Wording::Style::cpp).say(notices);
  return result;
}

}  // namespace gsom
