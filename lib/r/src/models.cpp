#include <array>

#include "bindings.hpp"
#include "model/filter/filter_results.hpp"
#include "model/posterior/estimate_results.hpp"
#include "model/posterior/estimate_settings.hpp"
#include "model/result_parts.hpp"
#include "model/spectra/spectral_results.hpp"

namespace gsom::r {
namespace {

/// R's NA is a NaN, and so is missing here too.
Signal signal_from(const cpp11::list& request) {
  const cpp11::list columns(request["signal"]);
  Signal signal;
  signal.periods = std::max(1, Rf_length(request["periods"]));
  signal.value = vector_from<double>(columns["y"]);
  signal.upper = vector_from<double>(columns["upper"]);
  signal.population = vector_from<double>(columns["population"]);
  signal.expected = vector_from<double>(columns["expected"]);
  signal.weight = vector_from<double>(columns["weight"]);
  return signal;
}

std::vector<Covariate> covariates_from(const cpp11::list& given) {
  const auto names = vector_from<std::string>(given.attr("names"));
  std::vector<Covariate> covariates(given.size());
  for (R_xlen_t i = 0; i < given.size(); ++i) {
    covariates[i].name = names.at(i);
    if (Rf_isString(given[i])) {
      covariates[i].categories = vector_from<std::string>(given[i]);
    } else {
      covariates[i].numbers = vector_from<double>(given[i]);
    }
  }
  return covariates;
}

/// The table's columns, and `lines` with the count of each status before them.
Record describe_table(const ResultTable& table, std::vector<std::string> lines) {
  constexpr std::array type_names{"real", "integer", "boolean", "text"};
  Record columns;
  for (const ResultColumn& column : table.columns) {
    columns.add(column.name, Record()
                                 .add("type", type_names.at(static_cast<int>(column.type)))
                                 .add("unit", column.unit)
                                 .add("label", column.label)
                                 .add("numbers", column.numbers)
                                 .add("levels", column.levels));
  }
  if (table.find("status") != nullptr) lines.insert(lines.begin(), count_statuses(table));
  return Record().add("columns", columns).add("lines", lines);
}

Record describe_solver(const Summary& summary) {
  return Record()
      .add("status", name_of(summary.status))
      .add("converged", summary.status == Status::converged)
      .add("iterations", summary.iterations)
      .add("gap", summary.gap)
      .add("seconds", summary.seconds);
}

std::vector<double> flat_copy(const DenseMatrix& matrix) {
  return {matrix.data(), matrix.data() + matrix.size()};
}

/// From a function of a vector of λ. The library calls it on this thread only.
Kernel kernel_calling(SEXP given) {
  return Kernel([gain = cpp11::function(given)](const Vector& lambdas) -> Vector {
    const cpp11::sexp argument = cpp11::as_sexp(flat_copy(lambdas));
    const cpp11::sexp returned = gain(argument);
    const auto gains = vector_from<double>(returned);
    return Vector::Map(gains.data(), std::ssize(gains));
  });
}

SpectralRequest spectra_wanted(const cpp11::list& request) {
  Settings settings(request["settings"]);
  SpectralRequest wanted;
  std::optional<std::string> kernel, laplacian;
  settings.take("kernel", kernel);
  settings.take("laplacian", laplacian);
  settings.take("wavelets", wanted.wavelets);
  settings.take("modes", wanted.modes);
  settings.take("per", wanted.per);
  settings.take("tolerance", wanted.options.tolerance);
  settings.take("threads", wanted.options.threads);
  settings.refuse_unknown();
  check_range("per", Range::positive, wanted.per);
  if (kernel) wanted.kernel = Kernel::named(*kernel);
  if (!Rf_isNull(request["gain"])) wanted.kernel = kernel_calling(request["gain"]);
  if (laplacian) wanted.options.laplacian = laplacian_named(*laplacian);
  return wanted;
}

}  // namespace

Record run_filter(const cpp11::list& request, Notices& notices) {
  Settings settings(request["settings"]);
  const auto model = settings.take_all<Model>();
  const auto chosen = settings.take_all<Options>();
  settings.refuse_unknown();
  const Graph graph = graph_from(request["links"]);
  const Signal signal = signal_from(request);
  const Fit fit = run_interruptibly(chosen, [&](const Options& options) {
    return filter_signal(graph, signal, model, options, {}, notices);
  });
  note_convergence(chosen, fit.solver, notices);

  Record fields = describe_solver(fit.solver);
  add_settings(fit.model, fields);
  fields.add("objective", fit.solver.objective)
      .add("certificate", fit.solver.certificate)
      .add("selection", fit.selection.method)
      .add("degrees_of_freedom", fit.degrees_of_freedom)
      .add("moran_data", fit.moran_data)
      .add("moran_residuals", fit.moran_residuals);
  const std::vector<Candidate>& curve = fit.selection.curve;
  const Record tried = Record()
                           .add("order", each(curve, &Candidate::order))
                           .add("beta", each(curve, &Candidate::beta))
                           .add("area_effects", each(curve, &Candidate::area_effects))
                           .add("beta_time", each(curve, &Candidate::beta_time))
                           .add("score", each(curve, &Candidate::score));
  const ResultTable table = table_of(fit, signal);
  return describe_table(table, summarise(fit, signal.periods > 1))
      .add("fields", fields)
      .add("cells", Record().add("x", fit.x))
      .add("frames", Record().add("curve", tried));
}

Record run_estimate(const cpp11::list& request, Notices& notices) {
  Settings settings(request["settings"]);
  const auto model = settings.take_all<EstimateModel>();
  const auto chosen = settings.take_all<Options>(applies_to_estimates);
  settings.refuse_unknown();
  const Graph graph = graph_from(request["links"]);
  const Signal signal = signal_from(request);
  const std::vector<Covariate> covariates = covariates_from(request["covariates"]);
  const Estimate estimate = run_interruptibly(chosen, [&](const Options& options) {
    return estimate_signal(graph, signal, covariates, model, options, {}, notices);
  });

  Record fields = describe_solver(estimate.solver);
  add_settings(estimate.model, fields);
  fields.add("unstructured_share", estimate.unstructured_share).add("noise", estimate.noise);
  const Record slopes = Record()
                            .add("name", each(estimate.covariates, &Slope::name))
                            .add("estimate", each(estimate.covariates, &Slope::estimate))
                            .add("lower", each(estimate.covariates, &Slope::lower))
                            .add("upper", each(estimate.covariates, &Slope::upper));
  const Record blend = Record()
                           .add("member", each(estimate.blend, &BlendMember::member))
                           .add("weight", each(estimate.blend, &BlendMember::weight))
                           .add("order", each(estimate.blend, &BlendMember::order))
                           .add("beta", each(estimate.blend, &BlendMember::beta))
                           .add("area_effects", each(estimate.blend, &BlendMember::area_effects));
  return describe_table(table_of(estimate, signal), summarise(estimate))
      .add("fields", fields)
      .add("frames", Record().add("covariates", slopes).add("blend", blend));
}

Record run_spectra(const cpp11::list& request, Notices& notices) {
  SpectralRequest wanted = spectra_wanted(request);
  const Graph graph = graph_from(request["links"]);
  const Signal signal = signal_from(request);
  InterruptWatch watch;
  wanted.options.poll = [&watch] {
    if (watch.interrupted()) watch.rethrow();
  };
  const SpectralRun run = run_spectral(graph, signal, wanted, notices);

  Record fields, accuracy;
  std::vector<std::string> lines;
  for (const SpectralRun::Part& part : run.parts) {
    lines.push_back(summarise_part(part, wanted));
    accuracy.add(part.name, Record()
                                .add("status", name_of(part.accuracy.status))
                                .add("method", part.accuracy.method)
                                .add("error_bound", part.accuracy.error_bound)
                                .add("edge_blur", part.accuracy.edge_blur));
  }
  fields.add("converged", run.converged())
      .add("accuracy", accuracy)
      .add("lambda_bound", run.parts.at(0).accuracy.lambda_bound);
  if (run.modes) fields.add("eigenvalues", flat_copy(run.modes->eigenvalues));
  if (run.coefficients.size() > 0) fields.add("coefficients", flat_copy(run.coefficients));
  return describe_table(table_of(run, wanted, graph, signal), lines).add("fields", fields);
}

}  // namespace gsom::r
