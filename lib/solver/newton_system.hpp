#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "linear/ordering/minimum_degree.hpp"
#include "solver/long_rows.hpp"
#include "solver/losses/smooth.hpp"
#include "solver/newton_matrix.hpp"
#include "solver/penalty.hpp"
#include "solver/weak_rows.hpp"

namespace gsom {

/// Factors and solves (B + CᵀWC)d = r, which every method here comes down to. The pattern and its
/// analysis are made at first use and kept for as long as the loss's Hessian fits them.
class NewtonSystem {
 public:
  /// The first two must outlive this. The last is as in OrderingHints.
  NewtonSystem(const SparseMatrix& rows, const Options& options, int linked_periods = 1);
  NewtonSystem(const NewtonSystem&) = delete;
  NewtonSystem& operator=(const NewtonSystem&) = delete;

  /// Whether analyse() has work to do.
  bool awaits_analysis() const;
  /// Does now what the first factorisation would, for a loss with a diagonal Hessian. Much of that
  /// takes only one thread, and another calls meanwhile() until it is done or that returns false.
  void analyse(const std::function<bool()>& meanwhile = {});

  /// The flops of one factorisation under a diagonal Hessian: a guess that needs no ordering, and
  /// the count in the minimum degree order. The analysis uses what they find.
  double guess_flops();
  double count_flops();

  /// B is the loss's Hessian at `at`, with its diagonal raised to at least `least_curvature`.
  /// `weights` has an entry for each of the penalty's rows.
  bool factor(const Smooth& loss, const Evaluation& at, double least_curvature,
              const Penalty& penalty, const Vector& weights) {
    return factor({loss.sparse_hessian(), loss.design()}, at, least_curvature, penalty, weights);
  }
  /// What a Hessian has besides its diagonal, as Smooth gives it.
  struct Coupling {
    const LowerMatrix* sparse;
    std::shared_ptr<const Regressors> design;

    bool none() const { return sparse == nullptr && !design; }
  };
  bool factor(const Coupling& coupling, const Evaluation& at, double least_curvature,
              const Penalty& penalty, const Vector& weights);
  bool solve(Vector& vector);

  /// From the next factorisation on, the factor only preconditions conjugate gradients, which
  /// multiply by the loss's own A. They see directions in which AᵀA is below its own rounding, as
  /// where two columns are nearly parallel. A matrix-free A is always treated so.
  void refine(bool on) { refining_ = on; }
  bool refining() const { return refining_; }

  bool leaves_rows_out() const { return weak_rows_.any(); }
  bool direct() const;
  /// How many times stiffer than the loss a row may be made before the solves lose their worth.
  double stiffness_limit() const;

  /// The mean height of the factor's columns, which sets what a factorisation costs beside a solve.
  double column_height() const {
    return solver_
               ? static_cast<double>(solver_->factor_entries()) / static_cast<double>(rows_->cols())
               : 0;
  }

  /// Adds the counts and times of another system, which has worked on the same problem.
  void count_in(const Summary& other);
  void count_in(NewtonSystem& other) {
    Summary used;
    other.report(used);
    count_in(used);
  }
  std::int64_t factor_entries() const { return used_.factor_entries; }
  /// Moves the counts and times since the last call into the summary.
  void report(Summary& summary);

 private:
  void assemble(const Evaluation& at, double least_curvature);
  const SparseMatrix& short_rows() const { return long_rows_ ? long_rows_->others() : *rows_; }
  const SparseMatrix& factored_rows() const {
    return weak_rows_.any() ? weak_rows_.others() : short_rows();
  }
  void review_weak_rows(const Vector& diagonal);
  void order_and_analyse();
  void order_rows();
  void find_long_rows();
  void make_pattern(const LowerMatrix* hessian);
  Vector multiply_exactly(const Vector& vector) const;
  void take_hessian(const Coupling& coupling, const Evaluation& at);
  bool solve_by_factor(Vector& vector);
  bool solve_by_products(Vector& vector);
  void damp();
  bool factor_assembled();
  void note_solver();

  const SparseMatrix* rows_;
  const Options* options_;
  int linked_periods_;
  Vector all_weights_, spare_weights_;  ///< W, as last factored; and room for the next.
  Vector factored_diagonal_;            ///< B, if it is diagonal and its factor is in hand.
  /// Whether the solver takes CᵀWC straight from the rows, and matrix_ holds only B.
  bool from_rows_ = false;
  SparseMatrix no_rows_;
  std::unique_ptr<NewtonMatrix> matrix_;
  // B, unless it is diagonal, is either *hessian_ or Aᵀ·diag(row_curvature_)·A, or both.
  const LowerMatrix* hessian_ = nullptr;
  std::shared_ptr<const Regressors> design_;
  Vector row_curvature_;
  LowerMatrix gram_;  ///< Of a sparse A.
  bool dense_ = false, refining_ = false, by_products_ = false;
  double ridge_of_products_ = 0;
  std::unique_ptr<LongRows> long_rows_;
  bool sought_long_rows_ = false;
  WeakRows weak_rows_;
  // The steps of the analysis, each kept until the next takes it.
  std::optional<ColumnIndex> columns_;
  std::optional<Elimination> elimination_;
  std::optional<double> guessed_flops_, counted_flops_;
  std::unique_ptr<LinearSolver> solver_;
  double damping_ = 0;
  Summary used_;
};

}  // namespace gsom
