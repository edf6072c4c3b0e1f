#include "gsom/trend_filter.hpp"

#include <nanobind/stl/optional.h>

#include <string>

#include "bindings.hpp"

namespace gsom::python {
namespace {

Signal signal_from(int periods, const nb::dict& columns) {
  const auto column = [&](const char* name) {
    return columns.contains(name) ? copy_of(nb::cast<Flat<double>>(columns[name]))
                                  : std::vector<double>();
  };
  Signal signal;
  signal.periods = periods;
  signal.value = column("y");
  signal.upper = column("upper");
  signal.population = column("population");
  signal.expected = column("expected");
  signal.weight = column("weight");
  return signal;
}

Model model_from(const nb::dict& settings) {
  Model model;
  std::optional<std::string> loss;
  take(settings, "loss", loss);
  if (loss) model.loss = loss_named(*loss);
  take(settings, "order", model.order);
  take(settings, "beta", model.beta);
  take(settings, "sparsity", model.sparsity);
  take(settings, "area_effects", model.area_effects);
  take(settings, "beta_time", model.beta_time);
  take(settings, "order_time", model.order_time);
  take(settings, "scale", model.scale);
  take(settings, "per", model.per);
  return model;
}

nb::dict cell_fields(Fit& fit) {
  std::vector<int> status(fit.status.size());
  for (std::size_t i = 0; i < status.size(); ++i) status[i] = static_cast<int>(fit.status[i]);
  nb::dict fields;
  fields["x"] = to_numpy(std::move(fit.x));
  fields["observed"] = to_numpy(std::move(fit.observed));
  fields["filtered"] = to_numpy(std::move(fit.filtered));
  fields["residual"] = to_numpy(std::move(fit.residual));
  fields["area_status"] = to_numpy(std::move(status));
  fields["region"] = to_numpy(std::move(fit.region));
  fields["kink"] = to_numpy(std::move(fit.kink));
  fields["raw_rate"] = to_numpy(std::move(fit.raw_rate));
  fields["rate"] = to_numpy(std::move(fit.rate));
  fields["risk"] = to_numpy(std::move(fit.risk));
  return fields;
}

nb::dict run_fields(const Fit& fit) {
  nb::list curve, warnings;
  for (const Candidate& tried : fit.selection.curve) {
    curve.append(
        nb::make_tuple(tried.order, tried.beta, tried.area_effects, tried.beta_time, tried.score));
  }
  for (const std::string& warning : fit.warnings) warnings.append(warning);
  nb::dict fields = describe(fit.solver);
  fields["loss"] = name_of(fit.model.loss.value_or(LossKind::gaussian));
  fields["order"] = fit.model.order;
  fields["beta"] = fit.model.beta;
  fields["sparsity"] = fit.model.sparsity;
  fields["area_effects"] = fit.model.area_effects;
  fields["beta_time"] = fit.model.beta_time;
  fields["selection"] = fit.selection.method;
  fields["curve"] = curve;
  fields["degrees_of_freedom"] = fit.degrees_of_freedom;
  fields["moran_data"] = fit.moran_data;
  fields["moran_residuals"] = fit.moran_residuals;
  fields["warnings"] = warnings;
  return fields;
}

nb::tuple filter_signal(int nodes, const Pairs<int>& edges, int periods, const nb::dict& columns,
                        const nb::dict& settings, const nb::callable& name_cell) {
  const Graph graph = graph_from(nodes, edges);
  const Signal signal = signal_from(periods, columns);
  const Model model = model_from(settings);
  try {
    Fit fit = run_interruptibly(options_from(settings), [&](const Options& options) {
      return trend_filter(graph, signal, model, options);
    });
    return nb::make_tuple(cell_fields(fit), run_fields(fit));
  } catch (const CellError& error) {
    const auto place = nb::cast<std::string>(name_cell(error.area(), error.period()));
    throw InputError(place + ": " + error.what());
  }
}

}  // namespace

void bind_trend_filter(nb::module_& module) {
  module.def("trend_filter", filter_signal);
  nb::list names;
  for (int code = 0; code <= static_cast<int>(AreaStatus::unknown); ++code) {
    names.append(name_of(static_cast<AreaStatus>(code)));
  }
  module.attr("area_statuses") = names;
}

}  // namespace gsom::python
