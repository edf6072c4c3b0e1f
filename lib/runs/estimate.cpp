#include <algorithm>

#include "model/posterior/estimate_results.hpp"
#include "model/posterior/estimate_settings.hpp"
#include "model/posterior/results/sentences.hpp"
#include "model/posterior/strata/strata_tables.hpp"
#include "runs/run.hpp"

namespace gsom::runs {
namespace {

/// An entry for each period, with the fields that say something of the whole map.
Record record_of_course(const ResultTable& overall) {
  Record course = Record::array();
  for (std::size_t period = 0; period < overall.numbers("filtered").size(); ++period) {
    Record& entry = course.emplace_back();
    entry["time"] = overall.periods.empty() ? Record() : Record(overall.periods[period]);
    for (const ResultColumn& column : overall.columns) {
      const std::string& name = column.name;
      if (name == "observed" || name.starts_with("raw_rate") || name == "rising" ||
          name.starts_with("filtered") || name.starts_with("rate") || name.starts_with("change"))
        entry[name] = column.numbers[period];
    }
  }
  return course;
}

void record_estimate(Record& record, const Estimate& estimate, const ResultTable& table) {
  record["model"] = record_of_settings(estimate.model, [&](Applies applies) {
    return applies == Applies::with_periods ? !estimate.change.empty() : !estimate.rate.empty();
  });
  auto& slopes = record["covariates"] = Record::array();
  for (const auto& [name, slope, lower, upper] : estimate.covariates)
    slopes.push_back({{"name", name}, {"estimate", slope}, {"lower", lower}, {"upper", upper}});
  auto& blend = record["blend"] = Record::array();
  for (const auto& [member, weight, order, beta, area_effects] : estimate.blend)
    blend.push_back({{"member", member},
                     {"weight", weight},
                     {"order", order},
                     {"beta", beta},
                     {"area_effects", area_effects}});
  record["unstructured_share"] = estimate.unstructured_share;
  record["noise"] = estimate.noise;
  record["signals"] = {{"high", std::ranges::count(estimate.signal, 1)},
                       {"low", std::ranges::count(estimate.signal, -1)}};
  if (!estimate.change.empty()) {
    record["trends"] = {{"rising", std::ranges::count(estimate.trend, 1)},
                        {"falling", std::ranges::count(estimate.trend, -1)}};
  }
  record["overall"] = record_of_course(*table.overall);
  const Summary& solver = estimate.solver;
  record["solver"] = {{"name", "expectation-propagation"}, {"status", name_of(solver.status)},
                      {"iterations", solver.iterations},   {"gap", solver.gap},
                      {"certificate", solver.certificate}, {"seconds", solver.seconds}};
}

/// What makes the rates comparable: the standard with each stratum's weight, and the reference.
void record_standard(Record& record, const Signal& signal, double per) {
  if (signal.reference_rate) record["reference_rate"] = *signal.reference_rate * per;
  const StratumCounts& counts = signal.strata;
  if (counts.weights.empty()) return;
  Record strata = Record::array();
  for (int stratum = 0; stratum < counts.size(); ++stratum) {
    Record& entry = strata.emplace_back();
    for (const StratumFactor& factor : counts.factors)
      entry["labels"].push_back(factor.labels[stratum]);
    entry["weight"] = counts.weights[stratum];
  }
  record["standard"] = {{"name", counts.standard}, {"strata", std::move(strata)}};
}

}  // namespace

Run run_estimate(const Graph& graph, const study::Study& study, const EstimateModel& model,
                 const Options& options, const Progress& progress, Notices& notices) {
  Notices said;
  const Labels labels{study.ids, study.periods, study.times, study.groups};
  const Estimate estimate = estimate_signal(graph, study.signal, study.covariates, model, options,
                                            progress, said, labels);
  pass_on(std::move(said), study, notices);
  Run run = begin_run("estimate", graph, study, table_of(estimate, study.signal, labels));
  record_estimate(run.record, estimate, run.table);
  record_standard(run.record, study.signal, model.per);
  if (!estimate.change.empty()) run.tables.emplace_back("overall", *run.table.overall);
  if (run.table.groups) run.tables.emplace_back("groups", *run.table.groups);
  if (model.draws) run.tables.emplace_back("draws", table_of_draws(estimate, labels));
  if (estimate.strata)
    run.tables.emplace_back("strata", table_of_strata(estimate, study.signal, labels));
  for (std::string& line : posterior::summarise(estimate)) run.summary.push_back(std::move(line));
  return run;
}

}  // namespace gsom::runs
