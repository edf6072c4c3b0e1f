#include "runs/forecast.hpp"

#include "bindings.hpp"
#include "model/forecast/forecast_settings.hpp"

namespace gsom::python {
namespace {

nb::tuple forecast_study(nb::handle given, nb::handle capsule, const nb::dict& settings,
                         nb::handle names) {
  return on_study(capsule, names, [&](const study::Study& study, Notices& notices) {
    const Graph graph = graph_from(given);
    const auto model = settings_from<ForecastModel>(settings);
    bool for_hub = false;
    take(settings, "quantiles", for_hub);
    return describe(
        run_interruptibly(settings_from<Options>(settings), [&](const Options& options) {
          return runs::run_forecast(graph, study, model, for_hub, options, notices);
        }));
  });
}

}  // namespace

void bind_forecast(nb::module_& module) { module.def("forecast", forecast_study); }

}  // namespace gsom::python
