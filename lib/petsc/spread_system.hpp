#pragma once

#include <petscksp.h>

#include <cstdint>
#include <exception>
#include <vector>

#include "petsc/mumps.hpp"
#include "petsc/settings.hpp"
#include "petsc/spread_matrix.hpp"

namespace gsom::petsc {

/// One rank's part in a LinearSolver. Every call is collective, and so is the destructor. The
/// arrays matter only on rank 0.
class SpreadSystem {
 public:
  explicit SpreadSystem(const Settings& settings) : settings_(&settings) {}
  SpreadSystem(const SpreadSystem&) = delete;
  SpreadSystem& operator=(const SpreadSystem&) = delete;
  ~SpreadSystem();

  /// `order` and `memory` are for Mumps::analyse().
  void set_pattern(int size, const Triangle& whole, const int* order, double memory);
  bool factor(const Triangle& whole);
  bool solve(double* whole);

  /// Of the last factorisation: on this rank, and on the rank that has the most.
  std::int64_t own_entries() const { return own_entries_; }
  std::int64_t most_entries() const { return most_entries_; }

 private:
  static PetscErrorCode apply_mumps(PC shell, Vec right, Vec solution) noexcept;
  PC preconditioner() const;
  bool set_up_preconditioner();

  const Settings* settings_;
  SpreadMatrix matrix_;
  Mumps mumps_;
  std::vector<double> gathered_;
  std::exception_ptr mumps_failure_;  ///< On its way past PETSc, which is C.
  KSP solver_ = nullptr;
  Vec right_ = nullptr, solution_ = nullptr;
  std::int64_t own_entries_ = 0, most_entries_ = 0;
};

}  // namespace gsom::petsc
