#pragma once

#include <memory>

#include "solver/engine.hpp"
#include "solver/hubs/hub_rows.hpp"

namespace gsom {

/// An Engine's problem in terms of HubRows::lifted. Each row g·x − t gets more weight than the
/// hub's rows have together, so it is zero at the optimum, and the two problems have one solution.
class LiftedProblem {
 public:
  /// Null if the penalty has no hub, or if the options ask for something that would notice.
  static std::unique_ptr<LiftedProblem> of(const StackedRows& stacked, const Options& options);
  LiftedProblem(const HubRows& hubs, const Options& options);

  /// These are as Engine's, in the terms of the problem as it was given. The loss must be
  /// Separable.
  Solution solve(const Smooth& loss, const Vector& row_weights, double sparsity,
                 const Solution* start, bool exact_zeros);
  double trace_on_face(const Smooth& loss, const Vector& row_weights, double sparsity,
                       const Solution& solution, const Vector& numerator,
                       const DenseMatrix& deducted);

 private:
  Vector lift_weights(const Vector& row_weights, double sparsity) const;
  Solution lift(const Solution& given, const Vector& weights) const;

  SparseMatrix shared_;
  SparseMatrix multiples_;  ///< For each hub, the entries for its t in the rows of C.
  Engine engine_;
};

}  // namespace gsom
