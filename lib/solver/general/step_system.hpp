#pragma once

#include <memory>

#include "solver/general/all_rows.hpp"
#include "solver/general/general_route.hpp"

namespace gsom {

/// Solves [B Gᵀ; G −E]·[dx; dv] = right, where the diagonal E is the rows' compliance. A row that
/// is held at zero has a compliance near 0, and one that is free an infinite one.
class StepSystem {
 public:
  /// When it ends, it adds its counts and times to the task's. Both must outlive it.
  static std::unique_ptr<StepSystem> make(const Task& task, const AllRows& rows, SystemForm form);
  virtual ~StepSystem() = default;

  /// `at` is the loss at x. Compliances too small for the form are raised, which shortens the
  /// steps in v but does not move the point to which they lead.
  virtual bool factor(const Vector& x, const Evaluation& at, const Vector& compliance) = 0;
  /// Replaces the two parts of the right-hand side by those of the solution.
  virtual bool solve(Vector& dx, Vector& dv) = 0;
};

}  // namespace gsom
