#include "runs/publishing/publish.hpp"

#include <cmath>

#include "model/validation/validation.hpp"
#include "runs/publishing/masked_run.hpp"
#include "runs/publishing/methods.hpp"

namespace gsom::runs {
namespace {

Record record_of_validation(const validation::Validation& found) {
  const validation::Score& own = found.scores.front();
  Record record{{"folds", found.folds},
                {"cells", found.cells},
                {"deviance", own.deviance},
                {"coverage", own.coverage},
                {"biased", found.biased}};
  for (std::size_t at = 1; at < found.scores.size(); ++at) {
    const validation::Score& score = found.scores[at];
    record[score.name] = {
        {"deviance", score.deviance}, {"coverage", score.coverage}, {"gap_error", score.gap_error}};
  }
  for (const auto& [nominal, covered] : found.calibration)
    record["calibration"].push_back({{"nominal", nominal}, {"covered", covered}});
  Record& pattern = record["residual_pattern"] = Record::array();
  for (const auto& [links, moran, lower, upper] : found.residual_pattern)
    pattern.push_back({{"links", links}, {"moran", moran}, {"lower", lower}, {"upper", upper}});
  return record;
}

void add_validation(const Graph& graph, const study::Study& study, EstimateModel model,
                    const Options& options, const Progress& progress, Run& run, Notices& notices) {
  model.loss = run.table.facts.model.loss;
  const double noise =
      study.signal.known_errors ? std::sqrt(model.dispersion) : run.record["noise"].get<double>();
  const auto found =
      validation::validate(graph, study.signal, study.covariates, model, noise,
                           {study.ids, study.periods, study.times}, options, progress, notices);
  run.record["validation"] = found ? record_of_validation(*found) : Record();
  if (!found) return;
  for (Listing& listing : validation::listings_of(*found))
    run.table.listings.push_back(std::move(listing));
  run.summary.push_back(validation::summarise(*found));
}

}  // namespace

Run run_estimate_to_publish(const Graph& graph, const study::Study& study,
                            const EstimateModel& model, const Publishing& wanted,
                            const Options& options, const Progress& progress, Notices& notices) {
  check_publishing(wanted);
  const auto estimate = [&](Notices& said) {
    return run_estimate(graph, study, model, options, progress, said);
  };
  Run run = wanted.mask ? publication::run_masked(graph, study, model, wanted, estimate, notices)
                        : estimate(notices);
  if (wanted.validate) add_validation(graph, study, model, options, progress, run, notices);
  if (wanted.methods) run.record["methods"] = publication::methods_of(run, study, model);
  return run;
}

}  // namespace gsom::runs
