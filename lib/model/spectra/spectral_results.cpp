#include "model/spectra/spectral_results.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "base/words.hpp"
#include "model/result_parts.hpp"
#include "spectral/energy.hpp"

namespace gsom {
namespace {

struct KernelWords {
  std::string_view name, effect;
};

/// In the order of Kernel::Kind.
constexpr std::array<KernelWords, 6> kernel_words{
    {{"heat",
      "lets the values spread along the links for a time T, which scales each mode by exp(−Tλ)"},
     {"tikhonov",
      "trades closeness to the values against differences along the links, which scales each mode "
      "by 1/(1 + Gλ)"},
     {"low-pass", "keeps the modes up to its edge, and removes the rest"},
     {"high-pass", "keeps the modes above its edge, and removes the rest"},
     {"band-pass", "keeps the modes between its edges, and removes the rest"},
     {"function", "scales each mode by its value at that mode's λ"}}};

std::vector<double> cells_of(const DenseMatrix& matrix) {
  return {matrix.data(), matrix.data() + matrix.size()};
}

std::string name_of_part(const SpectralRun::Part& part, const SpectralRequest& request) {
  if (part.kernel) return "Kernel " + spelling_of(*part.kernel);
  return part.name == "wavelets" ? words::counted(request.wavelets.value_or(0), "wavelet band")
                                 : words::counted(request.modes.value_or(0), "mode");
}

void add_signal_columns(const SpectralRun& run, const Signal& signal, const std::string& unit,
                        ResultTable& table) {
  const bool rates = run.units.size() > 0;
  const auto suppressed = [&](Eigen::Index cell) {
    return !signal.upper.empty() && !std::isnan(signal.upper[cell]);
  };
  DenseMatrix observed =
      DenseMatrix::Map(signal.value.data(), run.signals.rows(), run.signals.cols());
  for (Eigen::Index cell = 0; cell < observed.size(); ++cell) {
    if (suppressed(cell)) observed(cell) = std::nan("");
  }
  table.add("observed", "Observed", cells_of(observed));
  if (!run.filtered.empty()) {
    const DenseMatrix& values = run.filtered[0].values;
    const DenseMatrix filtered = rates ? values.cwiseProduct(run.units) : values;
    table.add("filtered", "Filtered", cells_of(filtered));
    table.add("residual", "Residual", cells_of(observed - filtered));
    std::vector<AreaStatus> statuses(values.size(), AreaStatus::observed);
    for (Eigen::Index cell = 0; cell < values.size(); ++cell) {
      if (std::isnan(run.signals(cell)))
        statuses[cell] = suppressed(cell) ? AreaStatus::suppressed : AreaStatus::filled;
      if (std::isnan(values(cell))) statuses[cell] = AreaStatus::unknown;
    }
    table.columns.push_back(status_column(statuses));
  }
  if (rates) table.add("raw_rate", "Observed rate", cells_of(run.signals), unit);
  if (rates && !run.filtered.empty())
    table.add("rate", "Filtered rate", cells_of(run.filtered[0].values), unit);
  for (std::size_t at = 1; at < run.filtered.size(); ++at) {
    const DenseMatrix& values = run.filtered[at].values;
    const std::string by = fmt::format(", by kernel {}", at + 1);
    table.add(named_for_kernel("filtered", at), "Filtered" + by,
              cells_of(rates ? values.cwiseProduct(run.units) : values));
    if (rates)
      table.add(named_for_kernel("rate", at), "Filtered rate" + by, cells_of(values), unit);
  }
}

Passage describe_spectral(const SpectralRun& run, const SpectralRequest& request) {
  Passage passage{"The method",
                  {fmt::format("A map is a sum of modes: the eigenvectors of its graph's {} "
                               "Laplacian. A mode with a low eigenvalue λ varies slowly across the "
                               "map, and one with a high λ from neighbour to neighbour.",
                               name_of(request.options.laplacian))}};
  std::vector<std::string>& said = passage.paragraphs;
  if (!request.kernels.empty()) {
    const KernelWords& kernel = kernel_words.at(static_cast<int>(request.kernels[0].kind()));
    said.push_back(fmt::format("The {} kernel {}.", kernel.name, kernel.effect));
  }
  if (request.wavelets)
    said.emplace_back(
        "The bands run from the broadest pattern to the finest, and add up to the signal.");
  if (run.units.size() > 0)
    said.emplace_back(
        "The signal is the rate, and each area counts the same whatever its population.");
  for (const SpectralRun::Part& part : run.parts) said.push_back(summarise_part(part, request));
  return passage;
}

}  // namespace

ResultSpectrum spectrum_of(const SpectralRun& run, const SpectralRequest& request,
                           const Graph& graph) {
  ResultSpectrum spectrum;
  if (run.modes) spectrum.eigenvalues = cells_of(run.modes->eigenvalues);
  if (run.coefficients.size() > 0) spectrum.coefficients = cells_of(run.coefficients.rightCols(1));
  if (request.kernels.empty() && !request.wavelets) return spectrum;

  // Closer together near 0, where smoothing kernels change fastest.
  constexpr int samples = 257;
  const double top = run.parts[0].accuracy.lambda_bound;
  const Vector lambdas = top * Vector::LinSpaced(samples, 0, 1).array().square();
  const auto add = [&](std::string name, const Vector& gains) {
    if (gains.size() > 0)
      spectrum.responses.push_back({std::move(name), cells_of(lambdas), cells_of(gains)});
  };
  for (const Kernel& kernel : request.kernels) add(spelling_of(kernel), kernel.gains(lambdas));
  if (request.wavelets) {
    const DenseMatrix gains = wavelet_gains(lambdas, *request.wavelets, top);
    for (int band = 0; band < gains.cols(); ++band)
      add(fmt::format("Band {}", band + 1), gains.col(band));
  }
  if (const Vector last = run.signals.rightCols(1); !last.hasNaN()) {
    add(fmt::format("Share of the {}'s variation below λ",
                    run.signals.cols() > 1 ? "last period" : "signal"),
        spectral::energy_below(graph, last, lambdas, request.options));
  }
  return spectrum;
}

std::string spelling_of(const Kernel& kernel) {
  std::string text(kernel_words.at(static_cast<int>(kernel.kind())).name);
  for (const double parameter : kernel.parameters()) text += fmt::format(":{}", parameter);
  return text;
}

std::string summarise_part(const SpectralRun::Part& part, const SpectralRequest& request) {
  const Accuracy& accuracy = part.accuracy;
  return fmt::format("{}: {}{}; relative error at most {:.2g}{}.", name_of_part(part, request),
                     accuracy.method,
                     accuracy.order > 0 ? fmt::format(", order {}", accuracy.order) : "",
                     accuracy.error_bound, accuracy.edge_blur > 0 ? ", with blurred edges" : "");
}

ResultTable table_of(const SpectralRun& run, const SpectralRequest& request, const Graph& graph,
                     const Signal& signal) {
  ResultTable table;
  const std::string unit = run.units.size() > 0 ? rate_unit(signal, request.per) : "";
  if (run.signals.size() > 0) add_signal_columns(run, signal, unit, table);
  for (int band = 0; run.wavelets && band < std::ssize(run.wavelets->bands); ++band) {
    table.add(fmt::format("band_{}", band + 1), fmt::format("Band {}", band + 1),
              cells_of(run.wavelets->bands[band]), unit);
  }
  for (int mode = 0; run.modes && mode < run.modes->vectors.cols(); ++mode) {
    table.add(
        fmt::format("mode_{}", mode + 1),
        fmt::format("Mode {}, λ = {}", mode + 1, words::number_text(run.modes->eigenvalues[mode])),
        cells_of(run.modes->vectors.col(mode).replicate(signal.periods, 1)));
  }
  for (const SpectralRun::Part& part : run.parts)
    table.facts.brief += name_of_part(part, request) + ", ";
  table.facts.brief += fmt::format("{} Laplacian", name_of(request.options.laplacian));
  table.facts.model.loss = LossKind::gaussian;
  table.facts.model.per = request.per;
  table.facts.converged = run.converged();
  table.description.push_back(describe_spectral(run, request));
  // Modes alone have no values, and finish_table() counts the cells by them.
  Signal blank;
  if (signal.value.empty()) blank.value.resize(graph.nodes());
  finish_table(signal.value.empty() ? blank : signal, table);
  return table;
}

}  // namespace gsom
