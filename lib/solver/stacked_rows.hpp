#pragma once

#include <array>
#include <vector>

#include "base/team.hpp"
#include "gsom/matrix.hpp"

namespace gsom {

/// The leading rows of a matrix, in groups that have no column in common. Threads can add to the
/// columns of different groups at once, and the sums are the same as on one thread.
struct RowGroups {
  static constexpr int count = 4;
  /// Where each group starts, and then where the rest of the rows do.
  std::array<int, count + 1> starts{};

  RowGroups() = default;
  /// Finds the groups that StackedRows made. Other matrices may have none.
  explicit RowGroups(const SparseMatrix& matrix);

  /// Runs task(group, first, last) on each group, on the caller's Team, and then on the rest, as
  /// group `count`.
  template <class Task>
  void for_each(int rows, Task task) const {
    if (starts.back() > 0)
      share(count, [&](int group) { task(group, starts[group], starts[group + 1]); });
    task(count, starts.back(), rows);
  }
};

/// C without its stored zeros, above the identity, which carries the sparsity term.
///
/// Its rows are sorted into RowGroups, and nearby ones by length. A map's rows are short, and a
/// loop over one whose length the processor cannot foresee takes twice as long.
struct StackedRows {
  explicit StackedRows(const SparseMatrix& penalty, int threads = 1);

  SparseMatrix matrix;
  /// For each row of `matrix`, its row of C. The identity's rows follow on from those.
  std::vector<int> origin;
  /// The entries again in single precision, since passes over a large matrix wait for memory. Empty
  /// unless that loses nothing, as with an unweighted graph's operators.
  std::vector<float> narrow_values;
};

}  // namespace gsom
