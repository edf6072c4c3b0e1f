#include <algorithm>
#include <utility>
#include <variant>

#include "spectral/checks.hpp"
#include "spectral/eigenpairs.hpp"
#include "spectral/methods.hpp"
#include "spectral/sizes.hpp"

namespace gsom {
namespace spectral {
namespace {

Series series_for(const Workspace& space, const Kernel& kernel, int highest_order) {
  SeriesLimits limits{space.options.tolerance, highest_order};
  if (kernel.kind() == Kernel::Kind::function) limits.first_samples = sizes::highest_order / 2;
  return fit_series([&](const Vector& lambdas) { return kernel.gains(lambdas); },
                    space.lambda_bound(), limits);
}

Accuracy accuracy_of(const Workspace& space, const Series& series) {
  Accuracy accuracy = space.accuracy("chebyshev", series.order(), series.error);
  // The tolerance scales with gains above 1, so the bound alone does not tell.
  if (series.converged) {
    accuracy.status = Status::converged;
  } else if (accuracy.status != Status::converged) {
    accuracy.status = Status::iteration_limit;
  }
  return accuracy;
}

/// A kernel's result, or the series that will give it.
using ResultOrSeries = std::variant<Filtered, Series>;

ResultOrSeries filter_by_function(const Workspace& space, const DenseMatrix& signals,
                                  const Kernel& kernel) {
  const int largest = largest_component(space.graph);
  if (largest <= sizes::always_dense) return filter_densely(space, signals, kernel);
  Series series = series_for(space, kernel, sizes::highest_order);
  if (!series.converged && largest <= sizes::dense_if_needed)
    return filter_densely(space, signals, kernel);
  return series;
}

/// Heat and Tikhonov: a series if a short one will do, and otherwise sparse solves.
ResultOrSeries filter_smoothly(const Workspace& space, const DenseMatrix& signals,
                               const Kernel& kernel) {
  if (signals.hasNaN()) return solve_tikhonov(space, signals, kernel.parameters()[0]);
  const bool large = space.graph.nodes() > sizes::easily_factored;
  Series series =
      series_for(space, kernel, large ? sizes::highest_order : sizes::order_of_a_factor);
  if (series.converged) return series;
  const auto solve = kernel.kind() == Kernel::Kind::heat ? diffuse_by_solves : solve_tikhonov;
  return solve(space, signals, kernel.parameters()[0]);
}

ResultOrSeries filter_or_fit(const Workspace& space, const DenseMatrix& signals,
                             const Kernel& kernel) {
  using Kind = Kernel::Kind;
  const Kind kind = kernel.kind();
  if (kind == Kind::heat || kind == Kind::tikhonov) return filter_smoothly(space, signals, kernel);
  if (kind == Kind::function) return filter_by_function(space, signals, kernel);
  return filter_band(space, signals, kernel);
}

}  // namespace
}  // namespace spectral

std::vector<Filtered> spectral_filters(const Graph& graph, const DenseMatrix& signals,
                                       const std::vector<Kernel>& kernels,
                                       const SpectralOptions& options) {
  using namespace spectral;
  if (std::ranges::count(kernels, Kernel::Kind::tikhonov, &Kernel::kind) == std::ssize(kernels)) {
    check_signals(graph.nodes(), signals);
  } else {
    check_complete_signals(graph.nodes(), signals, "this kernel");
  }
  if (kernels.size() > 1)
    check_room(static_cast<double>(signals.size() * kernels.size()), "The kernels' results");
  const Workspace space(graph, options);
  std::vector<Filtered> results;
  std::vector<Series> shared;
  std::vector<double> gains_at_zero;
  std::vector<std::size_t> waiting;
  for (const Kernel& kernel : kernels) {
    ResultOrSeries found = filter_or_fit(space, signals, kernel);
    if (auto* series = std::get_if<Series>(&found)) {
      waiting.push_back(results.size());
      results.push_back({{}, accuracy_of(space, *series)});
      shared.push_back(std::move(*series));
      gains_at_zero.push_back(kernel.gains(Vector::Zero(1))[0]);
    } else {
      results.push_back(std::get<Filtered>(std::move(found)));
    }
  }
  if (shared.empty()) return results;
  std::vector<DenseMatrix> values = space.apply(shared, gains_at_zero, signals);
  for (std::size_t at = 0; at < values.size(); ++at)
    results[waiting[at]].values = std::move(values[at]);
  return results;
}

Filtered spectral_filter(const Graph& graph, const DenseMatrix& signals, const Kernel& kernel,
                         const SpectralOptions& options) {
  return std::move(spectral_filters(graph, signals, {kernel}, options)[0]);
}

}  // namespace gsom
