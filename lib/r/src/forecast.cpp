#include "runs/forecast.hpp"

#include "bindings.hpp"
#include "described_run.hpp"
#include "model/forecast/forecast_settings.hpp"

namespace gsom::r {

Record run_forecast(const cpp11::list& request, Notices& notices) {
  Settings settings(request["settings"]);
  const auto model = settings.take_all<ForecastModel>();
  const auto chosen = settings.take_all<Options>(applies_to_forecasts);
  bool for_hub = false;
  settings.take("quantiles", for_hub);
  settings.refuse_unknown();
  return describe_run(request, [&](const Graph& graph, const study::Study& study) {
    return run_interruptibly(chosen, [&](const Options& options) {
      return runs::run_forecast(graph, study, model, for_hub, options, notices);
    });
  });
}

}  // namespace gsom::r
