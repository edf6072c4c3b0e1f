#include "model/spectra/spectral_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "model/observations/observations.hpp"

namespace gsom {
namespace {

void set_signals(int areas, Signal signal, double per, SpectralRun& run, Notices& notices) {
  // A range is no value to filter.
  for (std::size_t cell = 0; cell < signal.upper.size(); ++cell) {
    if (!std::isnan(signal.upper[cell])) signal.value.at(cell) = std::nan("");
  }
  signal.upper.clear();
  Model plain;
  plain.loss = LossKind::gaussian;
  const PreparedSignal prepared = prepare_signal(areas, signal, plain);
  // Here it is the rates that are filtered, so the population does take part.
  std::copy_if(prepared.notices.begin(), prepared.notices.end(), std::back_inserter(notices),
               [](const Notice& notice) { return notice.code != "exposure_unused"; });
  run.signals = DenseMatrix::Map(signal.value.data(), areas, signal.periods);
  const Exposure& exposure = prepared.exposure;
  if (exposure.people.size() == 0) return;
  run.units = exposure.people.reshaped(areas, signal.periods) / (exposure.is_population ? per : 1);
  for (int period = 0; signal.standardised && period < signal.periods; ++period) {
    // The rate is then the ratio to the expected count, times the overall rate.
    const auto expected =
        Eigen::ArrayXd::Map(&signal.expected.at(std::size_t{1} * period * areas), areas);
    auto units = run.units.col(period).array();
    const auto known = (expected.isFinite() && units.isFinite()).eval();
    const double overall = known.select(expected, 0).sum() / known.select(units, 0).sum();
    if (overall > 0) units = expected / overall;
  }
  run.signals = (run.units.array() > 0).select(run.signals.cwiseQuotient(run.units), std::nan(""));
}

void note_null_modes(const Graph& graph, int count, Notices& notices) {
  if (graph.components() < 2) return;
  notices.push_back(
      {"null_modes",
       fmt::format("The graph has {}, islands included, and each has a mode with λ = 0. {}",
                   words::counted(graph.components(), "component"),
                   count <= graph.components() ? "Only those were asked for."
                                               : "The modes that vary come after those."),
       fmt::format("Where the links come from a map, {} would leave one.",
                   setting("connect", "true")),
       {},
       count <= graph.components() ? Notice::Severity::warning : Notice::Severity::note});
}

}  // namespace

bool SpectralRun::converged() const {
  return std::ranges::all_of(
      parts, [](const Part& part) { return part.accuracy.status == Status::converged; });
}

std::string named_for_kernel(const std::string& name, std::size_t index) {
  return index == 0 ? name : fmt::format("{}_{}", name, index + 1);
}

SpectralRun run_spectral(const Graph& graph, const Signal& signal, const SpectralRequest& request,
                         Notices& notices) {
  SpectralRun run;
  if (!signal.value.empty()) set_signals(graph.nodes(), signal, request.per, run, notices);
  const SpectralOptions& options = request.options;
  DenseMatrix complete = run.signals;
  if (!request.kernels.empty()) {
    run.filtered = spectral_filters(graph, run.signals, request.kernels, options);
    for (std::size_t at = 0; at < run.filtered.size(); ++at)
      run.parts.push_back(
          {named_for_kernel("kernel", at), run.filtered[at].accuracy, request.kernels[at]});
    if (complete.hasNaN() && (request.wavelets || request.modes)) {
      complete = complete.array().isNaN().select(run.filtered[0].values, complete);
      notices.push_back(
          {"filled_first",
           "The bands and coefficients are of the signal with its gaps filled by the kernel.",
           "",
           {},
           Notice::Severity::note});
    }
  }
  if (request.wavelets) {
    run.wavelets = wavelet_bands(graph, complete, *request.wavelets, options);
    run.parts.push_back({"wavelets", run.wavelets->accuracy});
  }
  if (request.modes) {
    run.modes = fourier_modes(graph, *request.modes, options);
    run.parts.push_back({"modes", run.modes->accuracy});
    if (complete.size() > 0) run.coefficients = run.modes->transform(complete);
    note_null_modes(graph, *request.modes, notices);
  }
  for (const SpectralRun::Part& part : run.parts) note_accuracy(part.accuracy, options, notices);
  return run;
}

void note_accuracy(const Accuracy& accuracy, const SpectralOptions& options, Notices& notices) {
  if (accuracy.edge_blur > 0) {
    notices.push_back(
        {"blurred_band",
         fmt::format("The band is not exact: a sharp edge needs every eigenvector below it, and "
                     "this graph has too many. The approximate gain changes smoothly within {:.2g} "
                     "of each edge, so the result is within {:.2g}% of the signal's length from "
                     "the sharp band's.",
                     accuracy.edge_blur, 100 * accuracy.error_bound),
         "Heat and Tikhonov kernels and wavelets are exact at any size."});
  }
  if (accuracy.status == Status::converged) return;
  notices.push_back(
      {"not_converged",
       fmt::format("Not converged ({}): the error bound is {:.2g}, and the tolerance {:g}.{}",
                   name_of(accuracy.status), accuracy.error_bound, options.tolerance,
                   accuracy.method == "chebyshev"
                       ? fmt::format(" The kernel is too sharp for a series of order {}, so the "
                                     "result is not exact.",
                                     accuracy.order)
                       : ""),
       fmt::format("Raise {}, or smooth the kernel.", setting("tolerance"))});
}

}  // namespace gsom
