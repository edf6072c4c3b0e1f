#pragma once

#include <memory>

#include "gsom/error.hpp"
#include "gsom/loss.hpp"
#include "gsom/matrix.hpp"
#include "gsom/options.hpp"

namespace gsom {

/// At the optimum, ∇f(x) + β·Cᵀ·multipliers + α·sparsity_multipliers = 0.
struct Solution {
  Vector x;
  Vector differences;           ///< Cx, with exactly 0 in each row that the solution holds at zero.
  Vector multipliers;           ///< In [−1, 1], one for each row of C.
  Vector sparsity_multipliers;  ///< In [−1, 1], one for each unknown.
  Summary summary;
};

/// Minimises f(x) + β‖Cx‖₁ + α‖x‖₁ for one C, keeping its analysis between solves.
/// One thread at a time may use a Solver. Bad input throws InputError.
class Solver {
 public:
  explicit Solver(const SparseMatrix& penalty, Options options = {});
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  /// Keeps x within these bounds in every later solve. Each is empty, or has one entry for each
  /// unknown, which may be infinite. Only the default method takes bounds. Where x rests on one,
  /// the slopes of Solution need not balance.
  void set_bounds(const Vector& at_least, const Vector& at_most);

  Solution solve(const Loss& loss, double beta, double sparsity = 0);
  /// Starts from the solution of a nearby problem, such as the last β of a path.
  Solution solve(const Loss& loss, double beta, double sparsity, const Solution& start);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Sets up and solves once.
Solution solve(const Loss& loss, const SparseMatrix& penalty, double beta, double sparsity = 0,
               const Options& options = {});

}  // namespace gsom
