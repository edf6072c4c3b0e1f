#include <algorithm>

#include "model/spectra/spectral_results.hpp"
#include "runs/run.hpp"

namespace gsom::runs {
namespace {

std::vector<double> as_list(const Vector& numbers) { return {numbers.begin(), numbers.end()}; }

void record_spectra(Record& record, const SpectralRun& run, const SpectralRequest& request,
                    bool has_periods) {
  record["laplacian"] = name_of(request.options.laplacian);
  record["lambda_bound"] = run.parts[0].accuracy.lambda_bound;
  record["tolerance"] = request.options.tolerance;
  double error_bound = 0;
  bool exact = run.converged();
  for (const auto& [name, accuracy, kernel] : run.parts) {
    record[name] = {{"status", name_of(accuracy.status)},
                    {"method", accuracy.method},
                    {"order", accuracy.order},
                    {"error_bound", accuracy.error_bound}};
    error_bound = std::max(error_bound, accuracy.error_bound);
    exact &= accuracy.edge_blur == 0;
    if (!kernel) continue;
    record[name]["name"] = spelling_of(*kernel);
    record[name]["edge_blur"] = accuracy.edge_blur;
  }
  record["error_bound"] = error_bound;
  record["exact"] = exact;
  if (run.modes) record["eigenvalues"] = as_list(run.modes->eigenvalues);
  for (const auto& period : run.coefficients.colwise()) {
    auto& coefficients = record["coefficients"];
    (has_periods ? coefficients.emplace_back() : coefficients) = as_list(period);
  }
}

}  // namespace

Run run_spectra(const Graph& graph, const study::Study& study, const SpectralRequest& request,
                bool for_page, Notices& notices) {
  Notices said;
  const SpectralRun spectra = run_spectral(graph, study.signal, request, said);
  pass_on(std::move(said), study, notices);
  Run run = begin_run("spectral", graph, study, table_of(spectra, request, graph, study.signal));
  run.converged = spectra.converged();
  if (for_page) run.table.spectrum = spectrum_of(spectra, request, graph);
  record_spectra(run.record, spectra, request, !study.periods.empty());
  for (const SpectralRun::Part& part : spectra.parts)
    run.summary.push_back(summarise_part(part, request));
  return run;
}

}  // namespace gsom::runs
