#include <memory>

#include "commands/commands.hpp"
#include "commands/study_job.hpp"
#include "flags/model_flags.hpp"
#include "model/posterior/estimate_settings.hpp"
#include "runs/publishing/publish.hpp"
#include "terminal/progress_line.hpp"

namespace gsom::cli {
namespace {

class EstimateCommand {
 public:
  void declare(Command& command) {
    job_.declare_inputs(command);
    command.section("Model (none of it is needed)");
    job_.declare_estimate_inputs(command);
    job_.declare_rate_inputs(command);
    command.settings(model_);
    job_.declare_outputs(command, false);
    job_.declare_table(
        command, "groups", "--group-output",
        "The groups' totals: .csv, or with merged shapes .geojson, .gpkg, .shp or .fgb");
    job_.declare_table(command, "draws", "--draws-output", "The draws, as a .csv file");
    job_.declare_table(command, "strata", "--strata-output",
                       "Each area's rate in each stratum, as a .csv file");
    command.section("For publication");
    each_flag(publishing_,
              [&](const Setting& entry, auto& member) { command.setting(entry, member); });
    job_.declare_text(command, methods_setting);
    command.section("Solver");
    each_setting(options_, [&](const Setting& entry, auto& member) {
      if (applies_to_estimates(entry)) command.setting(entry, member);
    });
  }

  Exit run() {
    as_usage([&] {
      check_model(model_);
      check_publishing(publishing_);
      check_options(options_);
    });
    study::Request& request = job_.begin();
    require_usage(!job_.writes_table("groups") || !request.group.empty(),
                  "--group-output needs --group, the column of each area's group.");
    require_usage(!job_.writes_table("draws") || model_.draws.has_value(),
                  "--draws-output needs --draws, the number to make.");
    require_usage(job_.writes_table("draws") || !model_.draws,
                  "--draws needs --draws-output, the .csv file that they go to.");
    request.by_stratum = job_.writes_table("strata");
    require_usage(!request.by_stratum || !request.strata.empty(),
                  "--strata-output needs --strata, the column of age bands or other groups.");
    match_model_to_data(filter_model(model_), request, job_.notes);
    if (request.counts) require_positive("--threshold", model_.threshold.value_or(1));
    request.hides_counts = publishing_.mask.has_value();
    publishing_.by_stratum = request.by_stratum;
    publishing_.methods = job_.writes_text(methods_setting);
    job_.load(options_.threads);

    runs::Run run = job_.compute([&](Notices& notices) {
      ProgressLine progress(job_.console.quiet());
      const auto on_progress = [&](int done, int total) {
        progress.show("Estimating", done, total);
      };
      return runs::run_estimate_to_publish(job_.study.graph(), job_.study.data, model_, publishing_,
                                           options_, on_progress, notices);
    });
    return job_.finish(run);
  }

 private:
  StudyJob job_;

  EstimateModel model_;
  Publishing publishing_;
  Options options_;
};

}  // namespace

void add_estimate(Command& root) {
  Command command = root.subcommand(
      "estimate",
      "Estimate each area's rate with an interval, and find hot spots and covariates' effects.",
      "  gsom estimate tracts.shp --data cases.csv --value cases --population pop -o rates.gpkg -o "
      "map.html\n"
      "  gsom estimate counties.gpkg --value cases --expected expected --covariate smoking -o "
      "risks.csv\n"
      "  gsom estimate tracts.shp --data weeks.csv --value cases --population pop --time week -o "
      "weeks.csv");
  const auto estimate = std::make_shared<EstimateCommand>();
  estimate->declare(command);
  command.run([estimate] { return estimate->run(); });
}

}  // namespace gsom::cli
