#include "spectral/checks.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "base/memory.hpp"
#include "gsom/trend_filter.hpp"

namespace gsom::spectral {
namespace {

/// Sums of squares of larger values would overflow.
constexpr double largest_value = 1e150;

template <class Test>
void refuse_first(const DenseMatrix& signals, Test is_bad, const std::string& cause) {
  const double* first = signals.data();
  const auto cell = std::find_if(first, first + signals.size(), is_bad) - first;
  if (cell == signals.size()) return;
  throw CellError(static_cast<int>(cell % signals.rows()), static_cast<int>(cell / signals.rows()),
                  cause);
}

}  // namespace

void check_options(const SpectralOptions& options) {
  if (!(options.tolerance > 0 && options.tolerance < 1))
    fail("The tolerance is {}, but must be above 0 and below 1.", options.tolerance);
  if (options.threads < 0)
    fail("The number of threads is {}, but must be 0 or more.", options.threads);
}

void check_signals(Eigen::Index nodes, const DenseMatrix& signals) {
  if (signals.rows() != nodes || signals.size() == 0) {
    fail("The signal has {} × {} values, but the graph has {} nodes. Give one value for each.",
         signals.rows(), signals.cols(), nodes);
  }
  refuse_first(
      signals, [](double value) { return std::abs(value) > largest_value; },
      fmt::format("The value is infinite, or larger than {}.", largest_value));
}

void check_complete_signals(Eigen::Index nodes, const DenseMatrix& signals, std::string_view what) {
  check_signals(nodes, signals);
  if (!std::isnan(signals.sum())) return;
  refuse_first(
      signals, [](double value) { return std::isnan(value); },
      fmt::format("The value is missing ({} of {} are), and {} needs them all. The kernel "
                  "tikhonov:G fills in missing values.",
                  signals.array().isNaN().count(), signals.size(), what));
}

void check_room(double numbers, std::string_view what) {
  // Below this, asking the system would take a good part of the job's time.
  constexpr double surely_fits = 64e6;
  const double bytes = numbers * sizeof(double);
  if (bytes <= surely_fits || bytes <= usable_memory()) return;
  fail("{} would need {:.3g} GB, and {:.3g} GB can be used here.", what, bytes / 1e9,
       usable_memory() / 1e9);
}

Status status_for(double error_bound, const SpectralOptions& options) {
  constexpr double rounding_allowance = 1e-9;
  return error_bound <= std::max(options.tolerance, rounding_allowance) ? Status::converged
                                                                        : Status::stalled;
}

}  // namespace gsom::spectral
