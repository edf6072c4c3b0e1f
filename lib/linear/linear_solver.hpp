#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "gsom/matrix.hpp"
#include "gsom/options.hpp"

namespace gsom {

/// The lower triangle of a symmetric matrix. Each column is sorted and starts with its diagonal.
using LowerMatrix = Eigen::SparseMatrix<double, Eigen::ColMajor, int>;

/// Solves with positive definite matrices that share one pattern, which it analyses once.
class LinearSolver {
 public:
  virtual ~LinearSolver() = default;

  /// False if the matrix is not numerically positive definite. It must outlive the solves.
  virtual bool factor(const LowerMatrix& matrix) = 0;
  /// Replaces the right-hand side by the solution. False if an iteration did not converge.
  virtual bool solve(Vector& vector) = 0;

  virtual std::string_view name() const = 0;
  /// An iterative solver needs better conditioned matrices than a direct one.
  virtual bool direct() const { return true; }
  /// Of the factor, or of the largest block's factor.
  virtual std::int64_t factor_entries() const = 0;
  virtual int largest_block() const = 0;
};

/// What a caller may know of a pattern, which helps to order it.
struct OrderingHints {
  std::span<const int> minimum_degree{};  ///< That order, if it has been found already.
  int linked_periods = 1;                 ///< As for space_time_order().
};

/// The solver that the options ask for. Throws InputError if its factor would not fit in memory.
std::unique_ptr<LinearSolver> make_linear_solver(const LowerMatrix& pattern, const Options& options,
                                                 const OrderingHints& hints = {});

}  // namespace gsom
