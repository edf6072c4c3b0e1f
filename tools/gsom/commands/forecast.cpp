#include "runs/forecast.hpp"

#include <memory>

#include "commands/commands.hpp"
#include "commands/study_job.hpp"
#include "model/forecast/forecast_settings.hpp"

namespace gsom::cli {
namespace {

class ForecastCommand {
 public:
  void declare(Command& command) {
    job_.declare_inputs(command);
    command.section("Forecast (none of it is needed)");
    command.settings(model_);
    job_.declare_estimate_inputs(command, "group");
    each_setting(options_, [&](const Setting& entry, auto& member) {
      if (applies_to_forecasts(entry)) command.setting(entry, member);
    });
    job_.declare_outputs(command, false);
    job_.declare_table(
        command, "groups", "--group-output",
        "The groups' forecasts: .csv, or with merged shapes .geojson, .gpkg, .shp or .fgb");
    job_.declare_table(command, "quantiles", "--quantiles",
                       "The areas' quantiles, as a .csv file in the hubverse's layout");
  }

  Exit run() {
    as_usage([&] {
      check_model(model_);
      check_options(options_);
    });
    study::Request& request = job_.begin();
    require_usage(request.has_periods(),
                  "A forecast needs periods: give --time or --time-columns.");
    require_usage(request.weight.empty(), "A forecast is of counts, which take no --weight.");
    require_usage(!job_.writes_table("groups") || !request.group.empty(),
                  "--group-output needs --group, the column of each area's group.");
    as_usage([&] { study::match_loss(request, LossKind::poisson); });
    job_.load(options_.threads);

    runs::Run run = job_.compute([&](Notices& notices) {
      return runs::run_forecast(job_.study.graph(), job_.study.data, model_,
                                job_.writes_table("quantiles"), options_, notices);
    });
    return job_.finish(run);
  }

 private:
  StudyJob job_;

  ForecastModel model_;
  Options options_;
};

}  // namespace

void add_forecast(Command& root) {
  Command command = root.subcommand(
      "forecast", "Forecast each area's counts in the next periods, with intervals.",
      "  gsom forecast tracts.shp --data weeks.csv --value cases --population pop --time week -o "
      "next.csv -o next.html\n"
      "  gsom forecast tracts.shp --data weeks.csv --value cases --time week --backtest 20 "
      "--report scores.json");
  const auto forecast = std::make_shared<ForecastCommand>();
  forecast->declare(command);
  command.run([forecast] { return forecast->run(); });
}

}  // namespace gsom::cli
