#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "gsom/matrix.hpp"
#include "solver/row_pairs.hpp"
#include "solver/stacked_rows.hpp"

namespace gsom {

class Constraints;

/// Σ λₖ|cₖ·x| over those rows of a matrix that have entries and a positive weight λ. Rows are
/// numbered among these, and their multipliers v lie in [−λ, λ].
class Penalty {
 public:
  struct Row {
    std::span<const int> columns;
    const double* values;

    int size() const { return static_cast<int>(columns.size()); }
    double dot(const Vector& x) const {
      double sum = 0;
      for (int at = 0; at < size(); ++at) sum += values[at] * x[columns[at]];
      return sum;
    }
    /// Whether it is zero just when two unknowns are equal.
    bool is_difference() const { return size() == 2 && values[0] == -values[1]; }
  };

  /// `weights` has one entry for each row of `matrix`. That must outlive this, and so must its
  /// StackedRows::narrow_values.
  Penalty(const SparseMatrix& matrix, const Vector& weights,
          std::span<const float> narrow_values = {});

  int rows() const { return static_cast<int>(sources_.size()); }
  int unknowns() const { return static_cast<int>(matrix_->cols()); }
  /// How many rows are differences of two unknowns.
  int differences() const { return differences_; }
  /// The number of entries in the rows.
  double entries() const { return entries_; }
  const SparseMatrix& matrix() const { return *matrix_; }
  /// The row of matrix() that row k is.
  int source(int k) const { return sources_[k]; }
  const Vector& weights() const { return weights_; }
  /// The penalty is infinite where x breaks these. Null, or they must outlive this.
  const Constraints* constraints() const { return constraints_; }
  void constrain(const Constraints* constraints) { constraints_ = constraints; }

  Row row(int k) const {
    const int* starts = matrix_->outerIndexPtr() + sources_[k];
    return {{matrix_->innerIndexPtr() + starts[0], matrix_->innerIndexPtr() + starts[1]},
            matrix_->valuePtr() + starts[0]};
  }

  /// Calls visit(k, row) for k in [first, last), with each row as a RowPairs.
  template <class Visit>
  void visit_rows(int first, int last, const Visit& visit) const {
    static constexpr auto runs = []<int... Length>(std::integer_sequence<int, Length...>) {
      return std::array{&Penalty::visit_run<Length, Visit>...};
    }
    (std::make_integer_sequence<int, longest_unrolled + 1>());
    for (int k = first; k < last;)
      k = (this->*runs[unrolled_length(row(k).size())])(k, last, visit);
  }

  /// Runs task(group, first, last) over all rows, on the caller's Team, in stretches whose rows
  /// share no unknown with any that runs at the same time.
  template <class Task>
  void for_independent_rows(Task task) const {
    groups_.for_each(rows(), task);
  }

  /// result = Cx.
  void apply(const Vector& x, Vector& result) const;
  /// The same, but exactly 0 where cₖ·x is no more than the rounding of x and of the sum, plus
  /// `slack` for each unit of ‖cₖ‖₁.
  void apply_rounded(const Vector& x, double slack, Vector& result) const;
  /// result += Cᵀv.
  void add_transposed(const Vector& v, Vector& result) const;

  /// For each row, the curvature that a loss with this diagonal opposes to a change in cₖ·x.
  void stiffness(const Vector& curvature, double least_curvature, Vector& result) const;

  /// Whether snap() can hold every row at zero exactly.
  bool snappable() const { return singles_ + differences_ == rows(); }
  /// Whether the rows of more than one entry outnumber the unknowns, and so depend on one another.
  bool dependent() const { return rows() - singles_ > unknowns(); }
  /// Makes unknowns exactly equal, or exactly 0, where a flagged difference or single entry says
  /// so.
  void snap(const std::vector<char>& zero, Vector& x) const;

 private:
  static constexpr int longest_unrolled = 16;
  /// 0 for a row that is not unrolled.
  int unrolled_length(int length) const {
    return !narrow_values_.empty() && length <= longest_unrolled ? length : 0;
  }

  /// Goes on from row k while the rows have this unrolled length, and returns where it stopped.
  /// StackedRows has put such rows together.
  template <int Length, class Visit>
  int visit_run(int k, int last, const Visit& shared) const {
    const Visit visit = shared;  // What it captured can then stay in registers.
    const int *starts = matrix_->outerIndexPtr(), *columns = matrix_->innerIndexPtr();
    const int* sources = sources_.data();
    const float* narrow_values = narrow_values_.data();
    for (; k < last; ++k) {
      const int first = starts[sources[k]], length = starts[sources[k] + 1] - first;
      if constexpr (Length == 0) {
        if (unrolled_length(length) != 0) break;
        visit(k, RowPairs<double, 0>{columns + first, matrix_->valuePtr() + first, length});
      } else {
        if (length != Length) break;
        visit(k, RowPairs<float, Length>{columns + first, narrow_values + first, Length});
      }
    }
    return k;
  }

  const SparseMatrix* matrix_;
  const Constraints* constraints_ = nullptr;
  std::span<const float> narrow_values_;
  std::vector<int> sources_;
  Vector weights_;
  RowGroups groups_;
  int singles_ = 0, differences_ = 0;  ///< How many rows are of each kind.
  int entries_ = 0;
};

}  // namespace gsom
