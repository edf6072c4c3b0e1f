#pragma once

#include <vector>

#include "gsom/matrix.hpp"

namespace gsom {

/// The rows whose terms in B + CᵀWC are negligible beside the diagonal B. They are those that are
/// plainly not zero at the solution. Between linked periods most rows are so, and without them the
/// graph falls apart so far that its factor is many times cheaper. Leaving them out makes Newton's
/// steps a little inexact, by less as the path goes on, and does not move the solution.
class WeakRows {
 public:
  /// Chooses anew if a row that was left out has grown strong, or if many more have grown weak.
  /// Returns whether it did. `rows` must be the same each time.
  bool review(const SparseMatrix& rows, const Vector& weights, const Vector& diagonal);

  bool any() const { return !left_out_.empty(); }
  /// The penalty with the weak rows left empty, if there are any.
  const SparseMatrix& others() const { return others_; }

 private:
  std::vector<char> left_out_;
  SparseMatrix others_;
};

}  // namespace gsom
