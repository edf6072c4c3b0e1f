#include "runs/clusters.hpp"

#include <memory>
#include <string_view>

#include "commands/commands.hpp"
#include "commands/study_job.hpp"
#include "model/clusters/cluster_settings.hpp"
#include "terminal/progress_line.hpp"

namespace gsom::cli {
namespace {

class ClustersCommand {
 public:
  void declare(Command& command) {
    job_.declare_inputs(command);
    command.section("Search (none of it is needed)");
    job_.declare_estimate_inputs(command, "covariate");
    command.settings(model_);
    each_setting(options_, [&](Setting entry, auto& member) {
      if (std::string_view(entry.name) == "seed") entry.help = "For the simulated maps (0)";
      if (applies_to_clusters(entry)) command.setting(entry, member);
    });
    job_.declare_outputs(command, false);
  }

  Exit run() {
    as_usage([&] {
      check_model(model_);
      check_options(options_);
    });
    study::Request& request = job_.begin();
    require_usage(!model_.recent || request.has_periods(),
                  "--recent needs periods: give --time or --time-columns.");
    as_usage([&] { study::match_loss(request, loss_of(model_)); });
    job_.load(options_.threads);

    const auto& map = job_.study.map;
    const Points places = map ? centres(*io::measurable_shapes(*map)) : Points();
    runs::Run run = job_.compute([&](Notices& notices) {
      ProgressLine progress(job_.console.quiet());
      const auto on_progress = [&](int done, int total) {
        progress.show("Searching", done, total);
      };
      return runs::run_clusters(job_.study.graph(), job_.study.data, places, model_, options_,
                                on_progress, notices);
    });
    return job_.finish(run);
  }

 private:
  StudyJob job_;

  ClusterModel model_;
  Options options_;
};

}  // namespace

void add_clusters(Command& root) {
  Command command = root.subcommand(
      "clusters", "Find clusters of cases of any shape, and test whether chance explains them.",
      "  gsom clusters tracts.shp --data cases.csv --value cases --population pop -o clusters.gpkg "
      "-o map.html\n"
      "  gsom clusters tracts.shp --data weeks.csv --value cases --time week --recent 2 -o "
      "alarms.csv");
  const auto clusters = std::make_shared<ClustersCommand>();
  clusters->declare(command);
  command.run([clusters] { return clusters->run(); });
}

}  // namespace gsom::cli
