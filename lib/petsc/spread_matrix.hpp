#pragma once

#include <petscmat.h>

#include <vector>

namespace gsom::petsc {

/// The arrays of a LowerMatrix, which are also the upper triangle by rows. Null except on rank 0.
struct Triangle {
  const int* starts = nullptr;
  const int* columns = nullptr;
  const double* values = nullptr;
};

/// A symmetric matrix of which each rank holds a run of rows, filled from rank 0's whole copy.
/// Every call is collective.
class SpreadMatrix {
 public:
  SpreadMatrix() = default;
  SpreadMatrix(const SpreadMatrix&) = delete;
  SpreadMatrix& operator=(const SpreadMatrix&) = delete;
  ~SpreadMatrix();

  void set_pattern(int size, const Triangle& whole);
  void set_values(const Triangle& whole);

  int size() const { return rows_.first.back() + rows_.count.back(); }
  /// This rank's part of the upper triangle. Neither is collective.
  const std::vector<double>& own_values() const { return values_; }
  template <class Visit>
  void for_each_own_entry(Visit visit) const {
    for (int row = 0; row + 1 < std::ssize(starts_); ++row) {
      for (PetscInt at = starts_[row]; at < starts_[row + 1]; ++at) {
        visit(first_row_ + row, columns_[at]);
      }
    }
  }

  Mat upper_triangle() const { return upper_; }
  /// A copy with the latest values, for the preconditioners that need it.
  Mat both_triangles();

  /// `whole` matters only on rank 0.
  void scatter(const double* whole, Vec spread) const;
  void gather(Vec spread, double* whole) const;

 private:
  /// Each rank's part of an array.
  struct Runs {
    std::vector<int> first, count;
  };

  Runs rows_, entries_;
  int first_row_ = 0;  ///< This and the next three are about this rank's rows.
  std::vector<PetscInt> starts_, columns_;
  std::vector<double> values_;
  Mat upper_ = nullptr;
  Mat both_ = nullptr;
};

}  // namespace gsom::petsc
