#pragma once

#include <optional>

#include "solver/regions/regions.hpp"
#include "solver/task.hpp"

namespace gsom {

/// A task's Newton system with one unknown for each region. The unknowns of a region take one step
/// together, and those in no region stay where they are.
class RegionSystem {
 public:
  /// The task must outlive this.
  explicit RegionSystem(const Task& task) : task_(task) {}

  /// As NewtonSystem's factor() and solve() in one. There must be at least one region.
  bool solve(const Regions& regions, const Evaluation& at, double least_curvature,
             const Vector& weights, Vector& vector);

 private:
  void restrict_to(const Regions& regions);

  const Task& task_;
  std::vector<int> labels_;
  SparseMatrix members_;  ///< Has a 1 for each unknown, in its region's column.
  SparseMatrix rows_;
  std::optional<NewtonSystem> system_;
};

}  // namespace gsom
