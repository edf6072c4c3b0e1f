#include "bindings.hpp"
#include "model/filter/filter_results.hpp"
#include "model/filter/path_results.hpp"
#include "model/model_settings.hpp"
#include "model/result_parts.hpp"

namespace gsom::python {
namespace {

nb::dict run_fields(const Fit& fit, const ResultTable& table, int periods) {
  nb::list curve;
  for (const Candidate& tried : fit.selection.curve) {
    curve.append(
        nb::make_tuple(tried.order, tried.beta, tried.area_effects, tried.beta_time, tried.score));
  }
  nb::dict fields = describe(fit.solver);
  fields["model"] = dict_of_settings(fit.model);
  fields["selection"] = fit.selection.method;
  fields["curve"] = curve;
  fields["degrees_of_freedom"] = fit.degrees_of_freedom;
  fields["moran_data"] = fit.moran_data;
  fields["moran_residuals"] = fit.moran_residuals;
  std::vector<std::string> summary = summarise(fit, periods > 1);
  summary.insert(summary.begin(), count_statuses(table));
  fields["summary"] = summary;
  fields["background"] = background_of(table);
  return fields;
}

/// Returns the table's columns, its working columns, the rest of the fit, and the notices.
nb::tuple filter_arrays(nb::handle given, int periods, const nb::dict& columns,
                        const nb::dict& settings, nb::handle names) {
  return naming_errors(names, [&] {
    const Graph graph = graph_from(given);
    const Signal signal = signal_from(periods, columns);
    const auto model = settings_from<Model>(settings);
    const auto chosen = settings_from<Options>(settings);
    Notices notices;
    const Fit fit = run_interruptibly(chosen, [&](const Options& options) {
      return filter_signal(graph, signal, model, options, {}, notices);
    });
    note_convergence(chosen, fit.solver, notices);
    const ResultTable table = table_of(fit, signal);
    return nb::make_tuple(describe(table.columns), describe(table.working),
                          run_fields(fit, table, periods), say(notices, names));
  });
}

/// Returns the first three of those for each β, and the notices.
nb::tuple filter_path_arrays(nb::handle given, int periods, const nb::dict& columns,
                             const Flat<double>& betas, const nb::dict& settings,
                             nb::handle names) {
  return naming_errors(names, [&] {
    const Graph graph = graph_from(given);
    const Signal signal = signal_from(periods, columns);
    const auto model = settings_from<Model>(settings);
    const std::vector<double> path = copy_of(betas);
    Notices notices;
    const auto fits =
        run_interruptibly(settings_from<Options>(settings), [&](const Options& options) {
          return filter_path(graph, signal, path, model, options, {}, notices);
        });
    nb::list steps;
    for (const Fit& fit : fits) {
      const ResultTable table = table_of(fit, signal);
      steps.append(nb::make_tuple(describe(table.columns), describe(table.working),
                                  run_fields(fit, table, periods)));
    }
    return nb::make_tuple(steps, say(notices, names));
  });
}

}  // namespace

void bind_trend_filter(nb::module_& module) {
  module.def("trend_filter", filter_arrays);
  module.def("trend_filter_path", filter_path_arrays);
  module.def("parse_beta_path",
             [](std::string_view text) { return to_numpy(parse_beta_path(text)); });
  module.attr("model_defaults") = dict_of_settings(Model{});
  module.attr("solver_defaults") = dict_of_settings(Options{});
}

}  // namespace gsom::python
