#pragma once

#include <dmumps_c.h>

#include <cstdint>
#include <vector>

#include "petsc/spread_matrix.hpp"

namespace gsom::petsc {

/// A Cholesky factor spread over the ranks. Every call is collective, and so is the destructor.
///
/// This calls MUMPS itself, because PETSc's wrapper neither takes an ordering on several ranks nor
/// stops between analysis and allocation. On space-time graphs the orderings in Debian's MUMPS
/// give a far larger factor than METIS does: docs/mpi.md has the figures.
class Mumps {
 public:
  Mumps() = default;
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;
  ~Mumps();

  /// `order` lists the unknowns in the order of their elimination, and matters only on rank 0.
  /// Throws InputError if a rank would need more than `memory` bytes.
  void analyse(const SpreadMatrix& matrix, const int* order, double memory);
  /// False if the matrix is not positive definite.
  bool factor(const SpreadMatrix& matrix);
  /// In place, on rank 0's whole vector.
  void solve(double* whole);

  /// This rank's part of the factor.
  std::int64_t own_entries() const { return decode_count(state_.info[info_factor_entries - 1]); }
  static constexpr int info_factor_entries = 27;
  /// MUMPS gives a large count in millions, with a minus sign.
  static std::int64_t decode_count(std::int64_t count) {
    return count >= 0 ? count : -1'000'000 * count;
  }

 private:
  /// By the manual's numbers, which start at 1.
  MUMPS_INT& icntl(int number) { return state_.icntl[number - 1]; }
  MUMPS_INT infog(int number) const { return state_.infog[number - 1]; }

  void start();
  /// Returns INFOG(1), which is negative after an error.
  int run(int job);
  static void require_success(int status);

  DMUMPS_STRUC_C state_{};
  std::vector<MUMPS_INT> rows_, columns_;
  bool started_ = false;
};

}  // namespace gsom::petsc
