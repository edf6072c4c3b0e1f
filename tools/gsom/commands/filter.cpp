#include <fmt/core.h>

#include <memory>

#include "commands/commands.hpp"
#include "commands/study_job.hpp"
#include "flags/model_flags.hpp"
#include "flags/solver_flags.hpp"
#include "model/curves/curve.hpp"
#include "model/filter/path_results.hpp"
#include "terminal/progress_line.hpp"

namespace gsom::cli {
namespace {

class FilterCommand {
 public:
  void declare(Command& command) {
    command_ = command;
    job_.declare_inputs(command);
    command.section("Curves (one table, with no map or graph)");
    command.option(
        "--positions", "COLUMN", positions_,
        "Filter along these numbers or dates, which may be uneven, tied and in any order");
    command.choice(
        "--monotone", "WAY", [this](const std::string& name) { monotone_ = monotone_named(name); },
        "up or down: the trend never turns back");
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
    match_model_to_data(model_, begin(), job_.notes);
    const Options options = solver_flags_.options(job_.notes);
    if (model_.loss == LossKind::cauchy) check_solver_for_cauchy(options);
    job_.load(options.threads);
    as_usage([&] { check_model(model_, job_.study.data.signal.periods); });
    runs::Run run =
        job_.compute([&](Notices& notices) { return filter_with_progress(options, notices); });
    return job_.finish(run);
  }

 private:
  jobs::SignalFiles& begin() {
    if (positions_.empty()) {
      require_usage(monotone_ == Monotone::none, "--monotone goes with --positions.");
      return job_.begin();
    }
    for (const char* flag :
         {"--graph",       "--coordinates",  "--drop",       "--rename",       "--layer",
          "--crs",         "--contiguity",   "--snap",       "--nearest",      "--within",
          "--connect",     "--edge-weights", "--time",       "--time-columns", "--strata",
          "--beta-path",   "--beta-time",    "--order-time", "--area-effects", "--show",
          "--show-period", "--breaks",       "--name",       "--outline",      "--zoom"}) {
      require_usage(!command_ || !command_->given(flag),
                    fmt::format("{} does not go with --positions.", flag));
    }
    jobs::SignalFiles& request = job_.begin_curve(positions_);
    if (request.count_rows && !model_.loss) model_.loss = LossKind::poisson;
    return request;
  }

  runs::Run filter_with_progress(Options options, Notices& notices) const {
    ProgressLine progress(job_.console.quiet());
    progress.follow(options);
    const auto on_choice = [&](int done, int total) {
      progress.show(fmt::format("{}: {} of {} fits",
                                betas_.empty() ? "Choosing the model" : "The path", done, total));
    };
    if (!positions_.empty()) {
      return runs::run_curve(job_.positions.numbers, job_.study.data, model_, monotone_, options,
                             on_choice, notices);
    }
    return runs::run_filter(job_.study.graph(), job_.study.data, model_, betas_, options, on_choice,
                            notices);
  }

  StudyJob job_;
  std::optional<Command> command_;
  Model model_;
  std::string positions_;
  Monotone monotone_ = Monotone::none;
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
      "  gsom filter days.csv --positions date --value cases --loss poisson -o curve.png\n"
      "  gsom filter --graph edges.csv --data signal.csv --value y --beta 0.5 -o filtered.csv");
  const auto filter = std::make_shared<FilterCommand>();
  filter->declare(command);
  command.run([filter] { return filter->run(); });
}

}  // namespace gsom::cli
