#include "bindings.hpp"
#include "model/curves/curve.hpp"
#include "model/filter/path_results.hpp"
#include "model/posterior/estimate_settings.hpp"
#include "runs/publishing/publish.hpp"

namespace gsom::python {
namespace {

nb::tuple estimate_study(nb::handle given, nb::handle capsule, const nb::dict& settings,
                         nb::handle names) {
  return on_study(capsule, names, [&](const study::Study& study, Notices& notices) {
    const Graph graph = graph_from(given);
    const auto model = settings_from<EstimateModel>(settings);
    auto wanted = settings_from<Publishing>(settings);
    wanted.by_stratum = settings.contains("by_stratum");
    return describe(
        run_interruptibly(settings_from<Options>(settings), [&](const Options& options) {
          return runs::run_estimate_to_publish(graph, study, model, wanted, options, {}, notices);
        }));
  });
}

nb::tuple filter_study(nb::handle given, nb::handle capsule, const nb::dict& settings,
                       nb::handle names) {
  return on_study(capsule, names, [&](const study::Study& study, Notices& notices) {
    const Graph graph = graph_from(given);
    const auto model = settings_from<Model>(settings);
    return describe(
        run_interruptibly(settings_from<Options>(settings), [&](const Options& options) {
          return runs::run_filter(graph, study, model, {}, options, {}, notices);
        }));
  });
}

nb::tuple filter_study_along(const Flat<double>& given, const std::string& monotone,
                             nb::handle capsule, const nb::dict& settings, nb::handle names) {
  return on_study(capsule, names, [&](const study::Study& study, Notices& notices) {
    const std::vector<double> positions = copy_of(given);
    const auto model = settings_from<Model>(settings);
    return describe(
        run_interruptibly(settings_from<Options>(settings), [&](const Options& options) {
          return runs::run_curve(positions, study, model, monotone_named(monotone), options, {},
                                 notices);
        }));
  });
}

/// Returns a run for each β.
nb::tuple filter_study_on_path(nb::handle given, nb::handle capsule, const Flat<double>& betas,
                               const nb::dict& settings, nb::handle names) {
  return on_study(capsule, names, [&](const study::Study& study, Notices& notices) {
    const Graph graph = graph_from(given);
    const auto model = settings_from<Model>(settings);
    const std::vector<double> path = copy_of(betas);
    const auto steps =
        run_interruptibly(settings_from<Options>(settings), [&](const Options& options) {
          return runs::run_filter_path(graph, study, model, path, options, notices);
        });
    nb::list described;
    for (const runs::Run& step : steps) described.append(describe(step));
    return described;
  });
}

}  // namespace

void bind_runs(nb::module_& module) {
  module.def("estimate", estimate_study);
  module.def("trend_filter", filter_study);
  module.def("filter_curve", filter_study_along);
  module.def("trend_filter_path", filter_study_on_path);
  module.def("parse_beta_path",
             [](std::string_view text) { return to_numpy(parse_beta_path(text)); });
  nb::dict of_estimate = dict_of_settings(EstimateModel{});
  for (const auto [name, value] : dict_of_settings(Publishing{})) of_estimate[name] = value;
  module.attr("estimate_defaults") = of_estimate;
  module.attr("model_defaults") = dict_of_settings(Model{});
  module.attr("solver_defaults") = dict_of_settings(Options{});
}

}  // namespace gsom::python
