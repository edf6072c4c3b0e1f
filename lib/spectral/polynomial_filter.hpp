#pragma once

#include "spectral/eigenpairs.hpp"

namespace gsom::spectral {

/// A Chebyshev polynomial in a component's Laplacian. It is within ±1 over most of the spectrum,
/// and rises steeply over the lowest modes. So it parts those as an inverse would, with no factor.
class PolynomialFilter {
 public:
  /// `count` modes besides the null mode are to lie where it rises.
  PolynomialFilter(const Component& component, int count);

  Vector operator()(const Vector& vector) const;
  /// The entries of the Laplacian that one use passes over.
  double work() const { return 1.0 * degree_ * static_cast<double>(mapped_.nonZeros()); }

 private:
  SparseMatrix mapped_;  ///< Twice the Laplacian, after mapping the damped range to [1, −1].
  int degree_;
};

}  // namespace gsom::spectral
