#pragma once

#include <vector>

#include "gsom/matrix.hpp"

namespace gsom {

/// C without its stored zeros, above the identity, which carries the sparsity term.
///
/// Nearby rows of C are sorted by length. A map's rows are short, and a loop over one whose length
/// the processor cannot foresee takes twice as long.
struct StackedRows {
  explicit StackedRows(const SparseMatrix& penalty);

  SparseMatrix matrix;
  /// For each row of `matrix`, its row of C. The identity's rows follow on from those.
  std::vector<int> origin;
};

}  // namespace gsom
