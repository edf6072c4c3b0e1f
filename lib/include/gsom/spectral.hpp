#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "gsom/graph.hpp"
#include "gsom/matrix.hpp"
#include "gsom/options.hpp"

// Signals are the columns of a matrix with a row for each node, and λ is an eigenvalue of the
// Laplacian. Bad input throws InputError; a value that cannot be used throws CellError, with its
// row and column.
namespace gsom {

/// With A the edges' weights and D their sum at each node: D − A, or I − D^(−1/2)·A·D^(−1/2).
/// An island's row is 0 in both.
enum class Laplacian { combinatorial, normalized };

std::string_view name_of(Laplacian laplacian);
Laplacian laplacian_named(std::string_view name);
SparseMatrix laplacian_matrix(const Graph& graph, Laplacian laplacian);

struct SpectralOptions {
  Laplacian laplacian = Laplacian::combinatorial;
  double tolerance = 1e-12;  ///< The Accuracy::error_bound to aim for.
  int threads = 0;           ///< Signals are shared among them. 0: one for each core.
  /// Called often, only ever from the calling thread. It may throw, to abandon the work.
  std::function<void()> poll;
};

/// The gain for each λ.
class Kernel {
 public:
  enum class Kind { heat, tikhonov, low_pass, high_pass, band_pass, function };
  using Function = std::function<Vector(const Vector& lambdas)>;

  static Kernel heat(double time);                   ///< exp(−time·λ)
  static Kernel tikhonov(double gamma);              ///< 1/(1 + gamma·λ)
  static Kernel low_pass(double edge);               ///< 1 where λ ≤ edge
  static Kernel high_pass(double edge);              ///< 1 where λ > edge
  static Kernel band_pass(double low, double high);  ///< 1 where low ≤ λ ≤ high
  /// From the command's spelling, such as "heat:2" or "band-pass:0.5:1".
  static Kernel named(std::string_view text);
  explicit Kernel(Function gains);

  Kind kind() const { return kind_; }
  const std::vector<double>& parameters() const { return parameters_; }
  /// Throws InputError unless each is finite.
  Vector gains(const Vector& lambdas) const;

 private:
  Kernel(Kind kind, std::vector<double> parameters);

  Kind kind_;
  std::vector<double> parameters_;
  Function function_;
};

/// How a result was found, and how far it can be from the exact one.
struct Accuracy {
  /// `converged` if error_bound is within the tolerance, or within 1e-9 where rounding stands in
  /// the way. A band with blurred edges has converged too.
  Status status = Status::converged;
  /// "chebyshev", "rational", "cholesky", "cg", "dense" or "lanczos".
  std::string method;
  int order = 0;  ///< Of the series, if there is one.
  /// On ‖error‖₂ / ‖signal‖₂, for each signal. For modes, on ‖Lv − λv‖₂ / lambda_bound.
  double error_bound = 0;
  /// 0, unless a band's sharp edges were out of reach. Its gain then passes from 0.1% to 99.9%
  /// within this distance of each edge, and error_bound includes the effect.
  double edge_blur = 0;
  double lambda_bound = 0;  ///< No eigenvalue is above it.
};

struct Filtered {
  DenseMatrix values;
  Accuracy accuracy;
};

/// kernel(L)·signals. Only the Tikhonov kernel takes NaN: it minimises ‖x − y‖² + gamma·xᵀLx with
/// the first sum over the known values, and leaves NaN in components that have none.
Filtered spectral_filter(const Graph& graph, const DenseMatrix& signals, const Kernel& kernel,
                         const SpectralOptions& options = {});

/// The same for each of several kernels. Those that a polynomial in L fits share its products.
std::vector<Filtered> spectral_filters(const Graph& graph, const DenseMatrix& signals,
                                       const std::vector<Kernel>& kernels,
                                       const SpectralOptions& options = {});

struct Wavelets {
  std::vector<DenseMatrix> bands;  ///< From low λ to high. They add up to the signals.
  Accuracy accuracy;
};

/// The signals' parts in the tight frame of diffusion wavelets: each band, analysed and
/// synthesised.
Wavelets wavelet_bands(const Graph& graph, const DenseMatrix& signals, int count,
                       const SpectralOptions& options = {});
/// A column of gains for each band. With P = 1 − λ/lambda_bound they are, from the last band down,
/// 1 − P, P − P², P² − P⁴, …, and what is left. Their square roots are the frame's kernels.
DenseMatrix wavelet_gains(const Vector& lambdas, int count, double lambda_bound);

/// The lowest part of the Fourier basis, or all of it.
struct Modes {
  Vector eigenvalues;  ///< In increasing order. Each component has one 0, the largest first.
  /// Orthonormal columns. Each lies within one component, and its largest entry is positive.
  DenseMatrix vectors;
  Accuracy accuracy;

  /// The Fourier coefficients, with a row for each mode; `vectors` times them is the inverse.
  DenseMatrix transform(const DenseMatrix& signals) const;
};

Modes fourier_modes(const Graph& graph, int count, const SpectralOptions& options = {});

}  // namespace gsom
