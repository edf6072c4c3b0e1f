#pragma once

#include <memory>
#include <vector>

#include "linear/linear_solver.hpp"

namespace gsom {

/// The additive Schwarz preconditioner: the sum of exact solves on overlapping blocks.
class SchwarzBlocks {
 public:
  SchwarzBlocks(const LowerMatrix& pattern, const Options& options);

  bool factor(const LowerMatrix& matrix);
  /// Named for Eigen's Krylov methods, which call it.
  const Vector& solve(const Vector& residual) const;

  std::int64_t factor_entries() const;
  int largest_block() const;

 private:
  struct Block {
    std::vector<int> unknowns;
    std::vector<int> sources;  ///< Of each of `matrix`'s values, in the whole matrix.
    LowerMatrix matrix;
    std::unique_ptr<LinearSolver> solver;
    mutable Vector local;
  };

  std::vector<Block> blocks_;
  int threads_;
  mutable Vector sum_;
};

}  // namespace gsom
