#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "gsom/matrix.hpp"
#include "linear/ordering/supernodes.hpp"

namespace gsom {

/// The rows of C, sorted by the front to which each belongs, so that CᵀWC goes straight into the
/// fronts while they are in the cache, and is never stored.
class FrontRows {
 public:
  using Place = std::int16_t;  ///< A row of a front.
  static constexpr int tallest_front = std::numeric_limits<Place>::max();

  /// `rows` and `weights`, which has an entry for each row, must outlive this.
  FrontRows(const SparseMatrix& rows, const Vector& weights, std::vector<int> node_of_row)
      : matrix_(&rows), weights_(&weights), node_of_row_(std::move(node_of_row)) {}

  /// What place() will allocate.
  double bytes() const;
  /// Must come before the others. It runs on the caller's Team.
  void place(const Supernodes& shape);
  /// Adds what falls in the supernode's own columns, and then what falls in its update.
  void add_to_panel(int node, double* panel, std::size_t step) const;
  void add_to_update(int node, double* update, std::size_t step, int width) const;

 private:
  struct Row {
    int source = 0;  ///< In C.
    int first = 0;   ///< Of its entries, which are sorted by place.
    Place length = 0;
    Place own = 0;  ///< How many of the entries are in the supernode's own columns.
  };

  void place_row(Row& row, const std::vector<Place>& place_of, int width);

  const SparseMatrix* matrix_;
  const Vector* weights_;
  std::vector<int> node_of_row_;
  std::vector<int> first_row_;  ///< Of each supernode.
  std::vector<Row> rows_;
  Eigen::VectorX<Place> places_;
  Vector values_;
};

}  // namespace gsom
