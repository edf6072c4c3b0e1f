#pragma once

#include <optional>
#include <vector>

#include "base/arena.hpp"
#include "linear/linear_solver.hpp"
#include "linear/multifrontal/front_kernels.hpp"
#include "linear/multifrontal/front_rows.hpp"
#include "linear/ordering/supernodes.hpp"

namespace gsom {

/// A Cholesky factorisation that shares its work between threads, and gives the same bits on any
/// number of them. CHOLMOD's does neither, and is bound by overhead on a map's small supernodes.
/// Each thread takes whole subtrees, and then they share each large front above those.
class Multifrontal final : public LinearSolver {
 public:
  Multifrontal(const LowerMatrix& pattern, Supernodes shape, std::int64_t entries, int threads,
               fronts::Instructions instructions = fronts::best_instructions());

  /// From now on, what is factored is the matrix plus these rows' CᵀWC, for which the supernodes
  /// must have room.
  void add_rows(FrontRows rows) { rows_ = std::move(rows); }

  bool factor(const LowerMatrix& matrix) override;
  bool solve(Vector& vector) override;
  /// Selected inversion: the entries of the factored matrix's inverse that lie in its pattern, in
  /// the order of the matrix's own values.
  void invert(Vector& entries);
  std::string_view name() const override { return "cholesky"; }
  std::int64_t factor_entries() const override { return entries_; }
  int largest_block() const override { return static_cast<int>(shape_.order.size()); }

  /// What the first factorisation will allocate.
  double bytes() const;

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

  struct Share {
    std::vector<int> nodes;  ///< In the order of their elimination.
    std::size_t panel = 0;   ///< Offset in panels_.
  };

  void link_tree();
  void place_entries(const LowerMatrix& pattern);
  void share_out_subtrees();
  void place_updates();
  void allocate();
  int top() const { return static_cast<int>(shares_.size()) - 1; }
  bool eliminate(int node, const double* values, double* panel);
  void invert_front(int node, double* entries, double* front);
  double* front_vector(int node);
  void forward(int node, const Vector& vector);
  void backward(int node, Vector& vector);

  Supernodes shape_;
  std::int64_t entries_;
  int threads_;
  fronts::Kernels kernels_;
  fronts::ExtendAdd extend_add_;
  std::optional<FrontRows> rows_;
  bool uses_blas_ = false;
  std::vector<Node> nodes_;         ///< And one past the end, for its offsets.
  std::vector<int> supernode_of_;   ///< For each column of the factor.
  std::vector<int> row_in_parent_;  ///< In step with shape_.rows.
  std::vector<int> first_placement_;
  std::vector<Placement> placements_;
  /// The supernodes of each thread, and last those above them all.
  std::vector<Share> shares_;

  std::size_t updates_size_ = 0, panels_size_ = 0;
  AlignedArray factor_, updates_, panels_;
  AlignedArray front_vectors_;  ///< Each supernode's rows of the vector that is being solved for.
  std::vector<Vector> inverse_fronts_;  ///< One for each share.
};

}  // namespace gsom
