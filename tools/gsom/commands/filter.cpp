#include <fmt/core.h>

#include <memory>

#include "commands/commands.hpp"
#include "commands/study_job.hpp"
#include "flags/model_flags.hpp"
#include "flags/solver_flags.hpp"
#include "model/filter/path_results.hpp"
#include "terminal/progress_line.hpp"

namespace gsom::cli {
namespace {

class FilterCommand {
 public:
  void declare(Command& command) {
    job_.declare_inputs(command);
    command.section("Model (without --beta, what is not given is chosen from the data)");
    command.settings(model_);
    command.choice(
        "--beta-path", "FIRST..LAST:N",
        [this](const std::string& text) { betas_ = parse_beta_path(text); },
        "Fit N values of beta, even in the logarithm; a page gets a slider");
    job_.declare_outputs(command);
    solver_flags_.declare(command);
  }

  Exit run() {
    require_usage(betas_.empty() || !model_.beta, "Give --beta or --beta-path, not both.");
    match_model_to_data(model_, job_.begin(), job_.notes);
    const Options options = solver_flags_.options(job_.notes);
    if (model_.loss == LossKind::cauchy) check_solver_for_cauchy(options);
    job_.load(options.threads);
    as_usage([&] { check_model(model_, job_.study.data.signal.periods); });
    runs::Run run =
        job_.compute([&](Notices& notices) { return filter_with_progress(options, notices); });
    return job_.finish(run);
  }

 private:
  runs::Run filter_with_progress(Options options, Notices& notices) const {
    ProgressLine progress(job_.console.quiet());
    progress.follow(options);
    const auto on_choice = [&](int done, int total) {
      progress.show(fmt::format("{}: {} of {} fits",
                                betas_.empty() ? "Choosing the model" : "The path", done, total));
    };
    return runs::run_filter(job_.study.graph(), job_.study.data, model_, betas_, options, on_choice,
                            notices);
  }

  StudyJob job_;
  Model model_;
  std::vector<double> betas_;
  SolverFlags solver_flags_;
};

}  // namespace

void add_filter(Command& root) {
  Command command = root.subcommand(
      "filter", "Smooth a value over a map's areas, or over any graph, keeping its sharp edges.",
      "  gsom filter tracts.shp --value Cases --order 2 --beta 1 --sparsity 0.1 -o "
      "filtered.geojson\n"
      "  gsom filter tracts.shp --data cases.csv --value cases --population pop -o rates.gpkg\n"
      "  gsom filter tracts.shp --data weeks.csv --value cases --time week --order 1 -o weeks.csv\n"
      "  gsom filter --graph edges.csv --data signal.csv --value y --beta 0.5 -o filtered.csv");
  const auto filter = std::make_shared<FilterCommand>();
  filter->declare(command);
  command.run([filter] { return filter->run(); });
}

}  // namespace gsom::cli
