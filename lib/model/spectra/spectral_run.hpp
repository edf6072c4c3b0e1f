#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/notice.hpp"
#include "gsom/spectral.hpp"
#include "gsom/trend_filter.hpp"

/// Kernels, wavelets and modes of a study's signal, as the front ends see them.
namespace gsom {

/// Any of the three parts, or several.
struct SpectralRequest {
  std::vector<Kernel> kernels;
  std::optional<int> wavelets;
  std::optional<int> modes;
  SpectralOptions options;
  double per = 100000;  ///< With a population, the signal is the rate for this many people.
};

struct SpectralRun {
  /// What was filtered, with a column for each period: the values, or with an exposure their rates.
  /// NaN is missing or suppressed. Empty for modes alone.
  DenseMatrix signals;
  DenseMatrix units;  ///< What turns a rate back into a value; empty without an exposure.

  std::vector<Filtered> filtered;  ///< One for each kernel.
  std::optional<Wavelets> wavelets;
  std::optional<Modes> modes;
  DenseMatrix coefficients;  ///< Of the signals in the modes.

  struct Part {
    std::string name;  ///< "kernel", "kernel_2" and so on, "wavelets" or "modes".
    Accuracy accuracy;
    std::optional<Kernel> kernel{};
  };
  std::vector<Part> parts;

  bool converged() const;
};

/// The name of the first kernel's part or column is plain, and the others' end in "_2" and so on.
std::string named_for_kernel(const std::string& name, std::size_t index);

/// `signal` may have no values, if only modes are asked for. Throws InputError or CellError.
SpectralRun run_spectral(const Graph& graph, const Signal& signal, const SpectralRequest& request,
                         Notices& notices);

/// Warns of a band's blurred edges, and of an error bound that misses the tolerance.
void note_accuracy(const Accuracy& accuracy, const SpectralOptions& options, Notices& notices);

}  // namespace gsom
