#pragma once

#include <vector>

#include "spectral/workspace.hpp"

namespace gsom::spectral {

/// Eigenvalues in increasing order, and their orthonormal vectors.
struct Eigenpairs {
  Vector values;
  DenseMatrix vectors;
  bool converged = true;
};

/// A connected part of the graph. Its eigenproblem is separate from the others'.
struct Component {
  std::vector<int> nodes;
  SparseMatrix laplacian;
  Vector null_mode;

  int size() const { return static_cast<int>(nodes.size()); }
};

/// The largest first.
std::vector<Component> split_components(const Workspace& space);
int largest_component(const Graph& graph);

// Both leave out the null mode.

/// All of a component's pairs, by dense algebra.
Eigenpairs all_pairs(const Component& component);
/// The lowest `count`, by Lanczos on the inverse, or on a polynomial where the factor would fill
/// in. `count` must be well below the size.
Eigenpairs lowest_pairs(const Component& component, int count, const SpectralOptions& options);

/// The largest ‖Lv − λv‖₂.
double largest_residual(const Component& component, const Eigenpairs& pairs);

}  // namespace gsom::spectral
