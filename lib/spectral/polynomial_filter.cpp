#include "spectral/polynomial_filter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace gsom::spectral {
namespace {

/// At least the lowest `count` eigenvalues. By interlacing, the largest eigenvalue of any principal
/// submatrix of that size will do, and Gershgorin's discs bound that.
double above_lowest(const SparseMatrix& laplacian, int count) {
  const Vector diagonal = laplacian.diagonal();
  std::vector<int> nodes(diagonal.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  std::ranges::stable_sort(nodes, {}, [&](int node) { return diagonal[node]; });
  nodes.resize(count);
  Vector chosen = Vector::Zero(diagonal.size());
  for (const int node : nodes) chosen[node] = 1;
  return chosen.cwiseProduct(laplacian.cwiseAbs() * chosen).maxCoeff();
}

/// At least the largest eigenvalue. A few steps of the power method give Gershgorin's discs a
/// scaling that halves the plain bound around a hub.
double above_all(const SparseMatrix& laplacian) {
  constexpr int steps = 4;
  const SparseMatrix sizes = laplacian.cwiseAbs();
  Vector scaling = Vector::Ones(sizes.rows());
  double bound = HUGE_VAL;
  for (int step = 0; step < steps; ++step) {
    const Vector next = sizes * scaling;
    bound = std::min(bound, next.cwiseQuotient(scaling).maxCoeff());
    scaling = next / next.maxCoeff();
  }
  return bound;
}

}  // namespace

PolynomialFilter::PolynomialFilter(const Component& component, int count) {
  // The polynomial reaches cosh(steepness) at 0. A steeper one would waste Lanczos's own powers.
  constexpr double steepness = 4, margin = 1.05, highest_degree = 1000;
  const SparseMatrix& laplacian = component.laplacian;
  const double low = margin * above_lowest(laplacian, std::min(count + 1, component.size()));
  const double high = margin * std::max(low, above_all(laplacian));
  const double at_zero = (high + low) / (high - low);
  degree_ = static_cast<int>(std::min(highest_degree, std::ceil(steepness / std::acosh(at_zero))));
  mapped_.resize(laplacian.rows(), laplacian.cols());
  mapped_.setIdentity();
  mapped_ = 2 * at_zero * mapped_ - 4 / (high - low) * laplacian;
}

Vector PolynomialFilter::operator()(const Vector& vector) const {
  Vector before = vector, now = mapped_ * vector / 2;
  for (int degree = 1; degree < degree_; ++degree) {
    before = -before;
    before.noalias() += mapped_ * now;
    before.swap(now);
  }
  return now;
}

}  // namespace gsom::spectral
