#pragma once

#include <memory>
#include <optional>

#include "gsom/solver.hpp"
#include "solver/constraints.hpp"
#include "solver/stacked_rows.hpp"
#include "solver/task.hpp"

namespace gsom {

class LiftedProblem;

/// What stands behind Solver. It also lets each row of C have a weight of its own. It takes all
/// unknowns to be in one unit, as a map's are.
class Engine {
 public:
  /// `linked_periods` is as in OrderingHints.
  Engine(const SparseMatrix& penalty, Options options, int linked_periods = 1);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  /// Throws InputError for sizes that do not match. Here and in solve(), `start` may be null.
  void check_problem(const Loss& loss, double sparsity, const Solution* start) const;
  Solution solve(const Smooth& loss, const Vector& row_weights, double sparsity,
                 const Solution* start);

  /// The trace of (B + γC₀ᵀC₀)⁻¹·diag(numerator) for large γ, where C₀ holds the rows that are zero
  /// in a solution of this problem. Past a few dozen unknowns it is estimated, by random probes.
  /// It comes less dᵀ(B + γC₀ᵀC₀)⁻¹d for each column d of `deducted`.
  double trace_on_face(const Smooth& loss, const Vector& row_weights, double sparsity,
                       const Solution& solution, const Vector& numerator,
                       const DenseMatrix& deducted);

  /// Later solves keep to these. Only the default method can.
  void constrain(Constraints constraints);
  /// Null if there are none.
  const Constraints* constraints() const { return constraints_ ? &*constraints_ : nullptr; }
  const Options& options() const { return options_; }
  const StackedRows& stacked() const { return stacked_; }

  /// Stops at the tolerance, without exact zeros. That is enough to compare models.
  void skip_exact_zeros() { exact_zeros_ = false; }
  /// As Task::route.
  void insist_on(Route route) { route_ = route; }
  int rows() const { return static_cast<int>(stacked_.matrix.rows()) - unknowns(); }
  int unknowns() const { return static_cast<int>(stacked_.matrix.cols()); }

 private:
  int origin(const Penalty& penalty, int k) const { return stacked_.origin[penalty.source(k)]; }
  Penalty weighted(const Vector& row_weights, double sparsity) const;
  /// Whether lifted_ serves for this loss.
  bool lifts(const Smooth& loss) const;
  /// Nothing if the lifted problem's solution fails the certificate of the given one.
  std::optional<Solution> solve_lifted(const Task& task, const Vector& row_weights, double sparsity,
                                       const Solution* start);
  Iterate first_point(const Task& task, const Solution* start) const;
  Solution solution_at(const Penalty& penalty, Iterate point) const;

  Stopwatch since_construction_;
  Options options_;
  StackedRows stacked_;
  NewtonSystem newton_;
  std::unique_ptr<LiftedProblem> lifted_;
  std::optional<Constraints> constraints_;
  std::optional<Route> route_;
  double unreported_seconds_ = 0;
  bool exact_zeros_ = true;
};

}  // namespace gsom
