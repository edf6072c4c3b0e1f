#include <array>
#include <climits>
#include <cmath>

#include "bindings.hpp"
#include "described_run.hpp"
#include "model/curves/curve.hpp"
#include "model/filter/path_results.hpp"
#include "model/posterior/estimate_settings.hpp"
#include "runs/publishing/publish.hpp"
#include "study/signal/standard_errors.hpp"

namespace gsom::r {
namespace {

/// R's NA is a NaN, and so is missing here too.
study::Study study_of_vectors(const cpp11::list& request, int areas) {
  study::Study study;
  study.ids = vector_from<std::string>(request["ids"]);
  if (study.ids.empty()) study.ids = study::numbered_ids(areas);
  study.periods = vector_from<std::string>(request["periods"]);
  study.groups = vector_from<std::string>(request["groups"]);
  const cpp11::list columns(request["signal"]), covariates(request["covariates"]);
  const auto column = [&](const char* name) { return vector_from<double>(columns[name]); };
  study.signal = {std::max(1, static_cast<int>(study.periods.size())),
                  column("y"),
                  column("upper"),
                  column("population"),
                  column("expected"),
                  column("weight")};
  if (!Rf_isNull(columns["standard_error"]))
    study::set_standard_errors(study.signal, column("standard_error"));
  const auto names = vector_from<std::string>(covariates.attr("names"));
  for (R_xlen_t i = 0; i < covariates.size(); ++i) {
    Covariate& covariate = study.covariates.emplace_back();
    covariate.name = names.at(i);
    if (Rf_isString(covariates[i])) {
      covariate.categories = vector_from<std::string>(covariates[i]);
    } else {
      covariate.numbers = vector_from<double>(covariates[i]);
    }
  }
  return study;
}

/// An object is a named list, and an array of numbers or of words a vector. Null is NA.
cpp11::sexp r_value_of(const runs::Record& record) {
  const auto number_of = [](const runs::Record& one) {
    return one.is_number() && std::isfinite(one.get<double>()) ? one.get<double>() : NA_REAL;
  };
  if (record.is_string()) return cpp11::as_sexp(record.get<std::string>());
  if (record.is_boolean()) return cpp11::as_sexp(record.get<bool>());
  if (record.is_number_integer() && std::abs(record.get<double>()) <= INT_MAX)
    return cpp11::as_sexp(record.get<int>());
  if (record.is_primitive()) return cpp11::as_sexp(number_of(record));
  if (record.is_array() && !record.empty() && record[0].is_string())
    return cpp11::as_sexp(record.get<std::vector<std::string>>());
  if (record.is_array() && !record.empty() && record[0].is_primitive()) {
    std::vector<double> numbers;
    for (const runs::Record& item : record) numbers.push_back(number_of(item));
    return cpp11::as_sexp(numbers);
  }
  Record list;
  for (const auto& member : record.items()) list.add(member.key(), r_value_of(member.value()));
  cpp11::sexp made = list.list();
  if (record.is_array()) cpp11::safe[Rf_setAttrib](made, R_NamesSymbol, R_NilValue);
  return made;
}

Record describe_columns(const std::vector<ResultColumn>& all) {
  constexpr std::array type_names{"real", "integer", "boolean", "text"};
  Record columns;
  for (const ResultColumn& column : all) {
    columns.add(column.name, Record()
                                 .add("type", type_names.at(static_cast<int>(column.type)))
                                 .add("unit", column.unit)
                                 .add("label", column.label)
                                 .add("numbers", column.numbers)
                                 .add("levels", column.levels));
  }
  return columns;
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
  std::vector<std::string> kernels;
  std::optional<std::string> laplacian;
  settings.take("kernel", kernels);
  settings.take("laplacian", laplacian);
  settings.take("wavelets", wanted.wavelets);
  settings.take("modes", wanted.modes);
  settings.take("per", wanted.per);
  settings.take("tolerance", wanted.options.tolerance);
  settings.take("threads", wanted.options.threads);
  settings.refuse_unknown();
  check_range("per", Range::positive, wanted.per);
  for (const std::string& kernel : kernels) wanted.kernels.push_back(Kernel::named(kernel));
  if (!Rf_isNull(request["gain"])) wanted.kernels = {kernel_calling(request["gain"])};
  if (laplacian) wanted.options.laplacian = laplacian_named(*laplacian);
  return wanted;
}

}  // namespace

Record describe_run(const cpp11::list& request, const RunModel& model) {
  const Graph graph = graph_from(request["links"]);
  const bool has_tables = !Rf_isNull(request["study"]);
  const study::Study of_vectors =
      has_tables ? study::Study() : study_of_vectors(request, graph.nodes());
  const study::Study& study = has_tables ? study_from(request["study"]) : of_vectors;
  runs::Run run;
  try {
    run = model(graph, study);
  } catch (const CellError& error) {
    refuse(study::placed(error, study));
  }
  Record fitted, further, reply;
  add_settings(run.table.facts.model, fitted);
  for (const auto& [name, table] : run.tables) {
    further.add(name, Record()
                          .add("ids", table.ids)
                          .add("periods", table.periods)
                          .add("columns", describe_columns(table.columns)));
  }
  if (!Rf_isNull(request["for_page"])) reply.add("table", kept_table(run.table));
  return reply.add("columns", describe_columns(run.table.columns))
      .add("trend", run.table.numbers("trend"))
      .add("lines", run.summary)
      .add("converged", run.converged)
      .add("report", r_value_of(run.record))
      .add("fitted", fitted)
      .add("further", further);
}

Record run_filter(const cpp11::list& request, Notices& notices) {
  Settings settings(request["settings"]);
  const auto model = settings.take_all<Model>();
  const auto chosen = settings.take_all<Options>();
  const auto positions = vector_from<double>(request["positions"]);
  std::string monotone = "none";
  if (!positions.empty()) settings.take("monotone", monotone);
  settings.refuse_unknown();
  SEXP path = request["beta_path"];
  const std::vector<double> betas = Rf_isString(path)
                                        ? parse_beta_path(cpp11::as_cpp<std::string>(path))
                                        : vector_from<double>(path);
  return describe_run(request, [&](const Graph& graph, const study::Study& study) {
    return run_interruptibly(chosen, [&](const Options& options) {
      if (!positions.empty())
        return runs::run_curve(positions, study, model, monotone_named(monotone), options, {},
                               notices);
      return runs::run_filter(graph, study, model, betas, options, {}, notices);
    });
  });
}

Record run_estimate(const cpp11::list& request, Notices& notices) {
  Settings settings(request["settings"]);
  const auto model = settings.take_all<EstimateModel>();
  auto wanted = settings.take_all<Publishing>();
  settings.take("by_stratum", wanted.by_stratum);
  const auto chosen = settings.take_all<Options>(applies_to_estimates);
  settings.refuse_unknown();
  return describe_run(request, [&](const Graph& graph, const study::Study& study) {
    return run_interruptibly(chosen, [&](const Options& options) {
      return runs::run_estimate_to_publish(graph, study, model, wanted, options, {}, notices);
    });
  });
}

Record run_spectra(const cpp11::list& request, Notices& notices) {
  SpectralRequest wanted = spectra_wanted(request);
  InterruptWatch watch;
  wanted.options.poll = [&watch] {
    if (watch.interrupted()) watch.rethrow();
  };
  return describe_run(request, [&](const Graph& graph, const study::Study& study) {
    return runs::run_spectra(graph, study, wanted, false, notices);
  });
}

}  // namespace gsom::r
