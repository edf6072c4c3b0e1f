#pragma once

#include <memory>
#include <vector>

#include "solver/losses/smooth.hpp"
#include "solver/newton_matrix.hpp"
#include "solver/penalty.hpp"

namespace gsom {

/// Factors and solves (B + CᵀWC)d = r, which every method here comes down to. The pattern and its
/// analysis are made at first use and kept for as long as the loss's Hessian fits them.
class NewtonSystem {
 public:
  /// Both must outlive this.
  NewtonSystem(const SparseMatrix& rows, const Options& options);

  /// B is the loss's Hessian at `at`, with its diagonal raised to at least `least_curvature`.
  /// `weights` has an entry for each of the penalty's rows. With `free`, which is sorted, the
  /// system is reduced to those unknowns, and the others' steps are 0.
  bool factor(const Smooth& loss, const Evaluation& at, double least_curvature,
              const Penalty& penalty, const Vector& weights,
              const std::vector<int>* free = nullptr);
  bool solve(Vector& vector);

  /// How many times stiffer than the loss a row may be made before the solves lose their worth.
  double stiffness_limit() const;

  /// Moves the counts and times since the last call into the summary.
  void report(Summary& summary);

 private:
  void assemble(const Smooth& loss, const Evaluation& at, double least_curvature);
  void reduce_to(const std::vector<int>& free);
  bool factor_assembled();
  void note_solver();

  const SparseMatrix* rows_;
  const Options* options_;
  Vector all_weights_;
  Vector factored_diagonal_;  ///< B, if it is diagonal and the whole factor is in hand.
  std::unique_ptr<NewtonMatrix> matrix_;
  std::shared_ptr<const DenseMatrix> dense_root_;
  std::unique_ptr<LinearSolver> whole_solver_, reduced_solver_;
  LinearSolver* solver_ = nullptr;
  std::vector<int> free_;
  LowerMatrix reduced_;
  double damping_ = 0;
  Summary used_;
};

}  // namespace gsom
