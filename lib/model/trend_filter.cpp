#include "gsom/trend_filter.hpp"

#include <utility>

#include "base/check_options.hpp"
#include "base/fail.hpp"
#include "base/limits.hpp"
#include "model/fields.hpp"
#include "model/selection.hpp"

namespace gsom {
namespace {

void check_model(const Model& model) {
  for (const auto& [name, order] :
       {std::pair("order", model.order.value_or(1)), std::pair("order-time", model.order_time)}) {
    if (order < 1 || order > limits::order)
      fail("{} is {}, but must be from 1 to {}.", name, order, limits::order);
  }
  check_not_negative("beta", model.beta.value_or(0));
  check_not_negative("beta-time", model.beta_time.value_or(0));
  check_not_negative("sparsity", model.sparsity);
  check_not_negative("area-effects", model.area_effects.value_or(0));
  // The loss works with 1/s², which must survive a product with any weight.
  if (const double s = model.area_effects.value_or(0); s != 0 && (s < 1e-50 || s > 1e50)) {
    fail(
        "area-effects is {}, but must be from 1e-50 to 1e50, or 0 for none. It is a standard "
        "deviation, such as 0.2.",
        s);
  }
  check_positive("scale", model.scale);
  check_positive("per", model.per);
}

}  // namespace

Fit trend_filter(const Graph& graph, const Signal& signal, const Model& model,
                 const Options& options, const Progress& progress) {
  check_model(model);
  check_options(options);
  // A caller may say "cancelled" only once, but every later stage has to hear it.
  Options latched = options;
  bool cancelled = false;
  if (options.cancelled)
    latched.cancelled = [&] { return cancelled = cancelled || options.cancelled(); };

  const PreparedSignal prepared = prepare_signal(graph.nodes(), signal, model);
  Fit fit;
  fit.model = model;
  fit.warnings = prepared.warnings;
  complete_model(graph, prepared.observations, latched, progress, fit);

  const Stopwatch clock;
  const Parameters parameters{fit.model.beta.value_or(0), fit.model.beta_time.value_or(0),
                              model.sparsity, fit.model.area_effects.value_or(0)};
  const int order_time = parameters.beta_time > 0 ? model.order_time : 0;
  Fitter fitter(graph, {signal.periods, fit.model.order.value_or(2), order_time}, latched);
  const Trend trend = fitter.fit(prepared.observations, parameters);
  fit.solver = trend.solution.summary;
  fit.solver.seconds = clock.seconds();
  if (cancelled) fit.solver.status = Status::cancelled;

  set_fields(fitter, prepared, trend, fit);
  set_diagnostics(fitter, prepared, trend, fit);
  return fit;
}

}  // namespace gsom
