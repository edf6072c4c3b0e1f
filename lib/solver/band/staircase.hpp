#pragma once

#include <optional>
#include <vector>

#include "solver/penalty.hpp"

namespace gsom {

/// A penalty's rows, each on a step of its own, so that step s touches only unknowns s − reach to
/// s. Differences along a chain fit so. A few steps stay empty, as at the chain's ends.
struct Staircase {
  /// Nothing if the rows are too long for BandRoot, or too many.
  static std::optional<Staircase> of(const Penalty& penalty);

  /// The matrix by steps, as BandRoot takes it.
  DenseMatrix columns(const Penalty& penalty) const;
  Eigen::ArrayXd by_steps(const Vector& of_rows, double otherwise) const;
  Vector by_rows(const Eigen::ArrayXd& of_steps) const;

  int reach = 1, steps = 0;
  std::vector<int> step_of_row;
};

}  // namespace gsom
