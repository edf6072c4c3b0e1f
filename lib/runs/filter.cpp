#include <fmt/core.h>

#include <algorithm>

#include "gsom/operators.hpp"
#include "model/curves/curve.hpp"
#include "model/filter/filter_results.hpp"
#include "model/filter/path_results.hpp"
#include "model/model_settings.hpp"
#include "model/result_parts.hpp"
#include "runs/run.hpp"

namespace gsom::runs {
namespace {

void record_fit(Record& record, const Fit& fit, bool has_periods) {
  record["model"] = record_of_settings(fit.model, [&](Applies applies) {
    return applies == Applies::with_periods ? has_periods
           : applies == Applies::with_cauchy
               ? fit.model.loss == LossKind::cauchy || fit.model.loss == LossKind::huber
               : !fit.rate.empty();
  });

  auto& selection = record["selection"];
  if (!fit.selection.method.empty()) {
    selection["method"] = fit.selection.method;
    selection["curve"] = Record::array();
    for (const Candidate& tried : fit.selection.curve) {
      auto& point = selection["curve"].emplace_back();
      point["order"] = tried.order;
      point["beta"] = tried.beta;
      point["area_effects"] = tried.area_effects;
      point["beta_time"] = tried.beta_time;
      point["score"] = tried.score;
    }
  }
  record["degrees_of_freedom"] = fit.degrees_of_freedom;
  record["morans_i"]["data"] = fit.moran_data;
  record["morans_i"]["residuals"] = fit.moran_residuals;
}

void record_path(Record& record, const std::vector<Fit>& fits) {
  for (const Fit& fit : fits) {
    auto& step = record["beta_path"].emplace_back();
    step["beta"] = fit.model.beta.value_or(0);
    step["status"] = name_of(fit.solver.status);
    step["objective"] = fit.solver.objective;
    step["gap"] = fit.solver.gap;
    step["certificate"] = fit.solver.certificate;
    step["iterations"] = fit.solver.iterations;
    step["factorizations"] = fit.solver.factorizations;
    step["seconds"] = fit.solver.seconds;
    step["degrees_of_freedom"] = fit.degrees_of_freedom;
    step["morans_i"] = {{"data", fit.moran_data}, {"residuals", fit.moran_residuals}};
  }
}

Run run_of_fit(const Fit& fit, ResultTable table, const Graph& graph, const study::Study& study,
               const Options& options) {
  Run run = begin_run("filter", graph, study, std::move(table));
  run.converged = fit.solver.status == Status::converged;
  record_fit(run.record, fit, !study.periods.empty());
  record_solver(run.record, options, fit.solver);
  run.summary.push_back(summarise_model(fit, !study.periods.empty()));
  run.summary.push_back(describe_solve(options, fit.solver));
  return run;
}

void add_path(const std::vector<Fit>& fits, Run& run) {
  record_path(run.record, fits);
  run.summary.emplace_back(
      "That is the middle of the path, which figures and GIS files show. The whole path:");
  for (int step = 0; const Fit& fit : fits) {
    run.converged = run.converged && fit.solver.status == Status::converged;
    run.summary.push_back(
        fmt::format("  path_{}: beta {:.4g}, {:.1f} degrees of freedom; {}, certificate {:.2g}.",
                    ++step, fit.model.beta.value_or(0), fit.degrees_of_freedom,
                    name_of(fit.solver.status), fit.solver.gap));
  }
}

}  // namespace

Run run_filter(const Graph& graph, const study::Study& study, const Model& model,
               const std::vector<double>& betas, const Options& options, const Progress& progress,
               Notices& notices) {
  Notices said;
  if (betas.empty()) {
    const Fit fit = filter_signal(graph, study.signal, model, options, progress, said);
    note_convergence(options, fit.solver, said);
    pass_on(std::move(said), study, notices);
    return run_of_fit(fit, table_of(fit, study.signal), graph, study, options);
  }
  const auto fits = filter_path(graph, study.signal, betas, model, options, progress, said);
  pass_on(std::move(said), study, notices);
  Run run = run_of_fit(fits[middle_of_path(fits.size())], table_of_path(fits, study.signal), graph,
                       study, options);
  add_path(fits, run);
  return run;
}

Run run_curve(const std::vector<double>& positions, const study::Study& study, const Model& model,
              Monotone monotone, const Options& options, const Progress& progress,
              Notices& notices) {
  Notices said;
  const Fit fit = filter_curve(positions, study.signal, model, monotone, options, progress, said);
  if (std::ranges::count(said, "irregular_positions", &Notice::code) == 0)
    note_convergence(options, fit.solver, said);
  pass_on(std::move(said), study, notices);
  const Graph line = grid_graph(1, static_cast<int>(positions.size()));
  Run run = run_of_fit(fit, table_of(fit, study.signal), line, study, options);
  run.table.working.push_back({"position", ResultColumn::Type::real, "", "Position", positions});
  run.record["model"]["monotone"] = name_of(monotone);
  if (monotone != Monotone::none)
    run.table.facts.brief += monotone == Monotone::up ? ", never falling" : ", never rising";
  return run;
}

std::vector<Run> run_filter_path(const Graph& graph, const study::Study& study, const Model& model,
                                 const std::vector<double>& betas, const Options& options,
                                 Notices& notices) {
  Notices said;
  std::vector<Run> steps;
  for (const Fit& fit : filter_path(graph, study.signal, betas, model, options, {}, said))
    steps.push_back(run_of_fit(fit, table_of(fit, study.signal), graph, study, options));
  pass_on(std::move(said), study, notices);
  return steps;
}

}  // namespace gsom::runs
