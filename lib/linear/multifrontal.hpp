#pragma once

#include <vector>

#include "linear/front_kernels.hpp"
#include "linear/linear_solver.hpp"
#include "linear/supernodes.hpp"

namespace gsom {

/// A Cholesky factorisation for the small supernodes of map graphs, on which CHOLMOD's is bound by
/// overhead. It allocates only when built, and gives the same bits on any number of threads.
class Multifrontal final : public LinearSolver {
 public:
  Multifrontal(const LowerMatrix& pattern, Supernodes shape, std::int64_t entries, int threads,
               fronts::Instructions instructions = fronts::best_instructions());

  bool factor(const LowerMatrix& matrix) override;
  bool solve(Vector& vector) override;
  std::string_view name() const override { return "cholesky"; }
  std::int64_t factor_entries() const override { return entries_; }
  int largest_block() const override { return static_cast<int>(shape_.order.size()); }

 private:
  struct Node {
    int parent = -1, first_child = -1, next_sibling = -1;
    int columns_in_parent = 0;  ///< Those of its update that its parent eliminates.
    std::size_t packed = 0;     ///< Offset in factor_.
    std::size_t update = 0;     ///< Offset in updates_.
  };
  /// Where an entry of the matrix goes in its supernode's panel.
  struct Placement {
    int source = 0;
    unsigned target = 0;
  };

  void link_tree();
  void place_entries(const LowerMatrix& pattern);
  void share_out_subtrees(int threads);
  void place_updates();
  bool eliminate(int node, const double* values, double* panel);
  void add_child_columns(int child, int first, int last, double* front, std::size_t step,
                         int offset) const;

  Supernodes shape_;
  std::int64_t entries_;
  fronts::Kernels kernels_;
  std::vector<Node> nodes_;         ///< And one past the end, for its offsets.
  std::vector<int> supernode_of_;   ///< For each column of the factor.
  std::vector<int> row_in_parent_;  ///< In step with shape_.rows.
  std::vector<int> first_placement_;
  std::vector<Placement> placements_;
  /// The supernodes of each thread, and last those above them all.
  std::vector<std::vector<int>> shares_;

  Vector factor_, updates_, permuted_, gathered_;
  std::vector<Vector> panels_;
};

}  // namespace gsom
