#pragma once

#include <cstdint>
#include <vector>

namespace gsom {

/// The shape of a Cholesky factor. A supernode is a run of columns that share their rows, and
/// comes after all of its descendants.
struct Supernodes {
  std::vector<int> order;               ///< The unknown that is eliminated at each step.
  std::vector<int> first_column;        ///< One for each supernode, and then the size.
  std::vector<std::int64_t> first_row;  ///< Where each one's list starts in `rows`, and the end.
  std::vector<int> rows;                ///< Sorted; a supernode's own columns come first.

  int count() const { return static_cast<int>(first_column.size()) - 1; }
  int width(int node) const { return first_column[node + 1] - first_column[node]; }
  int height(int node) const { return static_cast<int>(first_row[node + 1] - first_row[node]); }
};

}  // namespace gsom
