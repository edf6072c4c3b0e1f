// The estimate from start to end. docs/posterior.md follows the same steps.
#include "gsom/estimate.hpp"

#include <fmt/core.h>

#include "base/parallel.hpp"
#include "base/stopwatch.hpp"
#include "base/team.hpp"
#include "base/words.hpp"
#include "model/posterior/checks.hpp"
#include "model/posterior/estimate_results.hpp"
#include "model/posterior/estimate_settings.hpp"
#include "model/posterior/groups.hpp"
#include "model/posterior/id_order.hpp"
#include "model/posterior/joint/joint_posterior.hpp"
#include "model/posterior/map/map_posterior.hpp"
#include "model/posterior/results/adjusted_risks.hpp"
#include "model/posterior/results/changes.hpp"
#include "model/posterior/results/signals.hpp"
#include "model/posterior/results/totals.hpp"
#include "model/posterior/results/variation.hpp"
#include "model/posterior/strata/standard_rates.hpp"
#include "model/posterior/strata/stratified.hpp"

namespace gsom {
namespace posterior {
namespace {

bool links_periods(const Signal& signal, const EstimateModel& model) {
  return signal.periods > 1 && !model.beta;
}

PreparedSignal prepared_for(int areas, const Signal& signal, const EstimateModel& model) {
  return prepare_signal(
      areas, signal, filter_model(model),
      links_periods(signal, model) ? EmptyPeriods::estimated : EmptyPeriods::settled);
}

/// The data and the covariates, checked and on the scale that the model works on.
struct Inputs {
  Inputs(int areas, const Signal& signal, const std::vector<Covariate>& covariates,
         const EstimateModel& model)
      : prepared(prepared_for(areas, signal, model)),
        working(prepared.observations, model.dispersion, signal.known_errors),
        notices(prepared.notices) {
    check_data(prepared.observations, signal, model, notices);
    design = make_design(covariates, working.data, notices);
  }

  PreparedSignal prepared;
  WorkingData working;
  Notices notices;
  Design design;
};

/// Counts as `share` of the meter's whole, with the describing that is to follow.
Blend fit_and_blend(const Problem& problem, const Axis& axis, double share) {
  using namespace tuning::progress;
  Posteriors posteriors;
  if (problem.links_periods() && !problem.data.size.isZero(0)) {
    posteriors.push_back(fit_joint_posterior(problem, axis, share * fitting));
  } else {
    posteriors = fit_map_posteriors(problem, share * fitting);
  }
  return choose_blend(problem, std::move(posteriors), share * blending);
}

/// The model as it was given, with what the data settle.
EstimateModel completed_model(const Problem& problem) {
  EstimateModel model = problem.model;
  model.loss = problem.data.loss;
  const double one_mean = problem.data.periods == 1 ? problem.working.centre : std::nan("");
  const double usual = model.threshold_rate        ? std::nan("")
                       : problem.family().counts() ? 1
                                                   : one_mean;
  model.threshold = model.threshold.value_or(usual);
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

/// For the progress shown: begins the steps that describe the cells and their sums.
void begin_describing(const Problem& problem, const Groups& groups, double share) {
  using namespace tuning::draws;
  const int cells = problem.data.cells();
  const int for_sums = problem.strata > 1
                           ? batches_for(cells, for_standard)
                           : batches_for(cells, for_variances) +
                                 (groups.count() > 0 ? batches_for(cells, for_groups) : 0);
  const int batches = for_sums + problem.model.draws.value_or(0) / lanes;
  problem.meter.begin(share * (1 - tuning::progress::fitting - tuning::progress::blending),
                      static_cast<double>(cells) / tuning::sweeps::cells_in_a_block + batches);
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
  estimate.noise = problem.noise_is_known()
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

void describe_model(const Problem& problem, const Blend& blend, Estimate& estimate,
                    Notices& notices) {
  describe_slopes(problem, blend, estimate);
  assess_variation(problem, blend, estimate, notices);
  suggest_threshold(estimate, notices);
  describe_fits(problem, blend, estimate, notices);
}

/// What a run is asked, apart from its problem. The areas are in the order of their ids.
struct Asked {
  const Signal& signal;
  const Baselines& baselines;
  const Groups& groups;
  Axis time;
  std::uint64_t seed;
};

Estimate estimate_areas(const Problem& problem, const Asked& asked, double share,
                        Notices& notices) {
  Estimate estimate;
  estimate.model = completed_model(problem);
  const Blend blend = fit_and_blend(problem, asked.time, share);
  begin_describing(problem, asked.groups, share);
  const std::vector<CellLaw> laws = describe_cells(problem, blend, estimate);
  describe_sums(problem, blend, laws, asked.baselines, asked.groups, asked.seed, estimate);
  describe_adjusted_risks(problem, blend, laws, nullptr, estimate);
  describe_model(problem, blend, estimate, notices);
  return estimate;
}

/// With a standard, the strata's estimate gives the areas'. With none, or with no case to estimate
/// any stratum by, the areas are estimated from their sums, as they are without strata.
Estimate estimate_with_strata(const Problem& of_sums, const Asked& asked, Notices& notices) {
  const StratumCounts& counts = asked.signal.strata;
  const int areas = of_sums.data.areas;
  const PreparedSignal prepared = prepared_for(areas, signal_by_place(asked.signal), of_sums.model);
  const WorkingData working(prepared.observations, of_sums.model.dispersion);
  const Likelihood likelihood(working.data);
  const Design design = design_by_place(of_sums.design, areas, counts.size());
  const Problem problem{of_sums.graph,       prepared,      working,
                        working.data,        likelihood,    design,
                        of_sums.model,       of_sums.times, of_sums.threads,
                        of_sums.most_sweeps, of_sums.meter, counts.size()};
  const bool from_strata = !counts.weights.empty() && !working.data.size.isZero(0);
  const double share = from_strata ? 1 : 1 - 1.0 / (1 + counts.size());

  auto cells = std::make_shared<Estimate>();
  cells->model = completed_model(problem);
  const Blend blend = fit_and_blend(problem, axis_of_strata(counts, asked.time), share);
  begin_describing(problem, asked.groups, share);
  std::vector<CellLaw> laws = describe_cells(problem, blend, *cells);
  Estimate estimate;
  if (from_strata) {
    estimate = standardised_estimate(problem, blend, std::move(laws), *cells, asked.signal,
                                     asked.baselines, asked.groups, asked.seed);
    describe_model(problem, blend, estimate, notices);
  } else {
    estimate = estimate_areas(of_sums, asked, 1 - share, notices);
    if (!counts.weights.empty()) standardise_raw_rates(counts, areas, asked.groups, estimate);
    if (estimate.solver.status == Status::converged) {
      describe_fits(problem, blend, *cells, notices);
      if (cells->solver.status != Status::converged) estimate.solver = cells->solver;
    }
  }
  estimate.strata = std::move(cells);
  return estimate;
}

/// `estimate` and `groups` have the areas in the same order.
void note_partial_groups(const Estimate& estimate, const Groups& groups, Notices& notices) {
  if (!estimate.groups) return;
  const std::size_t areas = groups.of_area.size();
  std::vector<int> left_out;
  for (std::size_t area = 0; area < areas; ++area) {
    const int group = groups.of_area[area];
    for (std::size_t cell = area; group >= 0 && cell < estimate.status.size(); cell += areas) {
      const std::size_t total = cell / areas * groups.count() + group;
      if (estimate.status[cell] != AreaStatus::unknown ||
          estimate.groups->status[total] != AreaStatus::filled)
        continue;
      left_out.push_back(static_cast<int>(area));
      break;
    }
  }
  if (left_out.empty()) return;
  notices.push_back(
      {"partial_groups",
       fmt::format(
           "The groups' totals leave out {} with no estimate, and so have no observed value: {}.",
           words::counted(left_out.size(), "area"), area_list(left_out, 5)),
       "", left_out});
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
  const Groups given_groups(labels.groups);
  check_groups(given_groups, notices);
  const bool stratified = signal.strata.size() > 0;
  if (stratified) check_strata(graph.nodes(), signal, model, notices);
  // The input is checked as it was given, so that errors and warnings name the right areas. Its
  // sums are then taken again in the order of the ids, so that they come out the same to the last
  // bit.
  Inputs inputs(graph.nodes(), signal, covariates, model);
  std::ranges::move(inputs.notices, std::back_inserter(notices));
  const IdOrder order(labels.ids, graph.nodes());
  const Signal sorted = order.sorted(signal);
  if (!order.moves_nothing())
    inputs = Inputs(graph.nodes(), sorted, order.sorted(covariates), model);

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
  const Groups groups(order.sorted(labels.groups));
  const Asked asked{sorted, baselines, groups, Axis::of_times(labels.times, signal.periods),
                    options.seed};
  Estimate estimate = stratified ? estimate_with_strata(problem, asked, notices)
                                 : estimate_areas(problem, asked, 1, notices);
  order.restore(estimate);
  note_partial_groups(estimate, given_groups, notices);
  estimate.solver.seconds = clock.seconds();
  meter.finish();
  return estimate;
}

Estimate estimate(const Graph& graph, const Signal& signal,
                  const std::vector<Covariate>& covariates, const EstimateModel& model,
                  const Options& options, const Progress& progress, const Labels& labels) {
  if (signal.value.empty() && signal.strata.size() > 0 && !signal.strata.value.empty()) {
    return estimate(graph, posterior::with_sums_of_strata(graph.nodes(), signal), covariates, model,
                    options, progress, labels);
  }
  Notices notices;
  Estimate result =
      estimate_signal(graph, signal, covariates, model, options, progress, notices, labels);
  result.warnings = array_wording(Wording::Style::cpp).say(notices);
  return result;
}

}  // namespace gsom
