#pragma once

#include <optional>

#include "gsom/solver.hpp"
#include "solver/losses/smooth.hpp"
#include "solver/stacked_rows.hpp"

namespace gsom {

/// Units in which the loss is about equally curved in every unknown, and every row of C has entries
/// of about 1. The solver's floors and roundings are the same for all unknowns, and mean nothing
/// otherwise. They are powers of two, so restating a problem in them rounds nothing.
class Units {
 public:
  /// Empty if the problem's own units will do.
  static std::optional<Units> choose(const Smooth& loss, const StackedRows& stacked);
  bool operator==(const Units& other) const { return unknowns_ == other.unknowns_; }

  /// The user's x is these times the restated one.
  const Vector& of_unknowns() const { return unknowns_; }
  bool change_unknowns() const { return !unknowns_.isOnes(0); }
  /// C restated, above the rows of the sparsity term, whose weights now differ.
  SparseMatrix penalty(const StackedRows& stacked) const;
  Vector row_weights(double beta, double sparsity) const;

  Solution restate(const Solution& users) const;
  Solution undo(const Solution& restated, const StackedRows& stacked) const;

 private:
  Vector unknowns_, rows_;
};

}  // namespace gsom
