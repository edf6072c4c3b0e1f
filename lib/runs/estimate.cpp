#include <algorithm>

#include "model/posterior/estimate_results.hpp"
#include "model/posterior/estimate_settings.hpp"
#include "runs/run.hpp"

namespace gsom::runs {
namespace {

void record_estimate(Record& record, const Estimate& estimate) {
  record["model"] =
      record_of_settings(estimate.model, [&](Applies) { return !estimate.rate.empty(); });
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
  const Summary& solver = estimate.solver;
  record["solver"] = {{"name", "expectation-propagation"}, {"status", name_of(solver.status)},
                      {"iterations", solver.iterations},   {"gap", solver.gap},
                      {"certificate", solver.certificate}, {"seconds", solver.seconds}};
}

}  // namespace

Run run_estimate(const Graph& graph, const study::Study& study, const EstimateModel& model,
                 const Options& options, const Progress& progress, Notices& notices) {
  Notices said;
  const Estimate estimate =
      estimate_signal(graph, study.signal, study.covariates, model, options, progress, said);
  pass_on(std::move(said), study, notices);
  Run run = begin_run("estimate", graph, study, table_of(estimate, study.signal));
  record_estimate(run.record, estimate);
  for (std::string& line : summarise(estimate)) run.summary.push_back(std::move(line));
  return run;
}

}  // namespace gsom::runs
