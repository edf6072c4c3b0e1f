#include "solver/newton_system.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "base/fail.hpp"
#include "base/memory.hpp"
#include "base/notice.hpp"
#include "base/stopwatch.hpp"
#include "linear/cholesky.hpp"
#include "linear/cluster.hpp"
#include "linear/dense_cholesky.hpp"
#include "linear/ordering/fill_guess.hpp"
#include "solver/blocks.hpp"
#include "solver/losses/regressors.hpp"
#include "solver/tuning.hpp"

namespace gsom {

NewtonSystem::NewtonSystem(const SparseMatrix& rows, const Options& options, int linked_periods)
    : rows_(&rows), options_(&options), linked_periods_(linked_periods), no_rows_(0, rows.cols()) {}

bool NewtonSystem::awaits_analysis() const {
  return !matrix_ && options_->linear_method <= LinearMethod::cholesky;
}

void NewtonSystem::analyse(const std::function<bool()>& meanwhile) {
  if (!meanwhile) return order_and_analyse();
  std::atomic<bool> ended = false;
  share(2, [&](int job) {
    while (job == 0 && !ended) {
      if (!meanwhile()) return;
    }
    if (job == 0) return;
    try {
      order_and_analyse();
    } catch (...) {
      ended = true;  // A refusal should not have to wait.
      throw;
    }
    ended = true;
  });
}

double NewtonSystem::guess_flops() {
  if (guessed_flops_) return *guessed_flops_;
  find_long_rows();
  const double flops = guessed_flops_.emplace(
      NewtonMatrix::plainly_fits(factored_rows())
          ? guess_factor_flops(factored_rows(), columns_.emplace(factored_rows()))
          : HUGE_VAL);
  // Sweeps seldom finish linked periods. A factor that will not fit is better refused before them.
  const double separator = std::cbrt(3 * flops);
  if (linked_periods_ > 1 && awaits_analysis() &&
      tuning::newton::most_bytes_of_a_factor * separator * separator > usable_memory()) {
    analyse();
  }
  return flops;
}

double NewtonSystem::count_flops() {
  const double guess = guess_flops();
  // Linked periods are ordered later, and without their weak rows.
  if (linked_periods_ > 1) return guess;
  if (columns_) order_rows();
  return counted_flops_.value_or(HUGE_VAL);
}

void NewtonSystem::order_rows() {
  if (elimination_) return;
  Neighbours graph =
      neighbours_in(factored_rows(), columns_ ? *columns_ : columns_.emplace(factored_rows()));
  columns_.reset();
  counted_flops_ = elimination_.emplace(order_by_minimum_degree(std::move(graph))).flops;
}

void NewtonSystem::order_and_analyse() {
  const Stopwatch clock;
  find_long_rows();
  Elimination elimination;
  if (NewtonMatrix::plainly_fits(factored_rows())) {
    order_rows();
    elimination = std::exchange(elimination_, std::nullopt).value_or(Elimination());
    matrix_ = std::make_unique<NewtonMatrix>(no_rows_, std::initializer_list<const LowerMatrix*>{});
    solver_ = make_row_cholesky(matrix_->matrix(), factored_rows(), all_weights_, elimination,
                                options_->threads);
    from_rows_ = solver_ != nullptr;
  }
  if (!from_rows_) {
    matrix_.reset();
    make_pattern(nullptr);
    // Straight cuts cannot follow the gaps that the weak rows leave.
    solver_ = make_linear_solver(matrix_->matrix(), *options_,
                                 {elimination.order, weak_rows_.any() ? 1 : linked_periods_});
  }
  used_.linear_seconds += clock.seconds();
}

void NewtonSystem::find_long_rows() {
  if (awaits_analysis() && !std::exchange(sought_long_rows_, true))
    long_rows_ = LongRows::find(*rows_);
}

void NewtonSystem::make_pattern(const LowerMatrix* hessian) {
  find_long_rows();
  const LowerMatrix* before = matrix_ ? &matrix_->matrix() : nullptr;
  matrix_ = std::make_unique<NewtonMatrix>(
      factored_rows(), std::initializer_list<const LowerMatrix*>{hessian, before});
  solver_.reset();
  from_rows_ = false;
}

void NewtonSystem::review_weak_rows(const Vector& diagonal) {
  if (linked_periods_ == 1 || options_->method != Method::gsom ||
      options_->linear_method > LinearMethod::cholesky ||
      rows_->cols() < tuning::weak_rows::least_unknowns) {
    return;
  }
  find_long_rows();
  if (!weak_rows_.review(short_rows(), all_weights_, diagonal)) return;
  solver_.reset();
  matrix_.reset();
  columns_.reset();
  elimination_.reset();
  from_rows_ = false;
}

bool NewtonSystem::factor(const Coupling& coupling, const Evaluation& at, double least_curvature,
                          const Penalty& penalty, const Vector& weights) {
  Vector& all_weights = spare_weights_;
  all_weights.setZero(rows_->rows());
  share_blocks(penalty.rows(), [&](int first, int last) {
    for (int k = first; k < last; ++k) all_weights[penalty.source(k)] = weights[k];
  });
  // The next β on a path starts on the face where the last one ended.
  Vector diagonal;
  if (coupling.none()) {
    diagonal = at.curvature.cwiseMax(least_curvature);
    if (factored_diagonal_.size() > 0 && diagonal == factored_diagonal_ &&
        all_weights == all_weights_) {
      note_solver();
      return true;
    }
  }
  factored_diagonal_.resize(0);
  all_weights_.swap(all_weights);
  if (coupling.none()) review_weak_rows(diagonal);
  take_hessian(coupling, at);
  assemble(at, least_curvature);

  const Stopwatch clock;
  if (!solver_) {
    solver_ = dense_ ? make_dense_cholesky(*design_->dense(), row_curvature_, options_->threads)
                     : make_linear_solver(matrix_->matrix(), *options_, {{}, linked_periods_});
  }
  const bool done =
      factor_assembled() && (!long_rows_ || long_rows_->update(*solver_, all_weights_));
  if (done) factored_diagonal_ = std::move(diagonal);

  ++used_.factorizations;
  note_solver();
  used_.linear_seconds += clock.seconds();
  return done;
}

void NewtonSystem::note_solver() {
  used_.linear_solver = solver_->name();
  used_.factor_entries = std::max(used_.factor_entries, solver_->factor_entries());
  used_.largest_block = std::max(used_.largest_block, solver_->largest_block());
}

void NewtonSystem::take_hessian(const Coupling& coupling, const Evaluation& at) {
  const auto& design = coupling.design;
  const bool changed = design != design_ || (design && at.row_curvature != row_curvature_);
  const bool was_dense = std::exchange(dense_, design && design->dense() != nullptr);
  if (dense_ && options_->linear_method > LinearMethod::cholesky) {
    refuse({"dense_matrix", "A dense A is solved whole, by Cholesky.",
            "Leave out " + setting("linear_solver") + "."});
  }
  design_ = design;
  const bool sparse = design && design->sparse() != nullptr;
  if (changed) {
    row_curvature_ = at.row_curvature;
    if (sparse) gram_ = lower_triangle(design->gram(row_curvature_));
    if (dense_ || was_dense) solver_.reset();
  }
  hessian_ = sparse ? &gram_ : coupling.sparse;
  by_products_ = (design && design->matrix_free()) || (refining_ && !coupling.none());
}

void NewtonSystem::assemble(const Evaluation& at, double least_curvature) {
  const LowerMatrix* hessian = hessian_;
  if (hessian == nullptr && !dense_ && awaits_analysis()) analyse();
  if (from_rows_ && dense_) make_pattern(hessian);
  const auto assembled = [&] {
    matrix_->assemble(all_weights_);
    return hessian == nullptr || matrix_->add(*hessian);
  };
  if (!matrix_ || !assembled()) {
    make_pattern(hessian);
    assembled();
  }
  const bool diagonal_counted = hessian != nullptr || dense_;
  const double ridge = tuning::newton::ridge * least_curvature;
  ridge_of_products_ = tuning::newton::ridge_of_products * ridge;
  for_blocks(at.curvature.size(), [&](Block block) {
    for (int j = block.first; j < block.last; ++j) {
      const double raised = std::max(at.curvature[j], least_curvature);
      matrix_->diagonal(j) += diagonal_counted ? raised - at.curvature[j] + ridge : raised;
    }
  });
}

void NewtonSystem::damp() {
  Vector whole = matrix_->matrix().diagonal();
  if (from_rows_) whole += factored_rows().cwiseAbs2().transpose() * all_weights_;
  for (int j = 0; j < whole.size(); ++j) matrix_->diagonal(j) += damping_ * whole[j];
}

/// Rounding can make a pivot negative. The diagonal then grows by the least share that cures it.
bool NewtonSystem::factor_assembled() {
  for (;;) {
    if (damping_ > 0) damp();
    if (solver_->factor(matrix_->matrix())) return true;
    if (damping_ > tuning::newton::last_damping) {
      damping_ = 0;
      return false;
    }
    damping_ = std::max(tuning::newton::first_damping, tuning::newton::damping_growth * damping_);
  }
}

bool NewtonSystem::solve_by_factor(Vector& vector) {
  return long_rows_ ? long_rows_->solve(*solver_, vector) : solver_->solve(vector);
}

/// The product with B + CᵀWC, free of the floors and the rounding that went into the factor.
Vector NewtonSystem::multiply_exactly(const Vector& vector) const {
  Vector product =
      design_ ? design_->transposed_times(row_curvature_.cwiseProduct(design_->times(vector)))
              : Vector(hessian_->selfadjointView<Eigen::Lower>() * vector);
  product += ridge_of_products_ * vector;
  product += rows_->transpose() * all_weights_.cwiseProduct(*rows_ * vector).eval();
  return product;
}

// Each round improves on the last, so one that is cut short still gives a useful step.
bool NewtonSystem::solve_by_products(Vector& vector) {
  using namespace tuning::newton;
  const int rounds = design_ && design_->matrix_free() ? matrix_free_rounds : refining_rounds;
  Vector residual = std::exchange(vector, Vector::Zero(vector.size())), direction = vector;
  double first = 0, last = 1;
  for (int round = 0; round < rounds; ++round) {
    Vector guess = residual;
    if (!solve_by_factor(guess)) return round > 0;
    const double size = guess.dot(residual);
    if (round == 0) first = size;
    if (!(size > refined_residual * refined_residual * first)) break;
    direction = guess + size / std::exchange(last, size) * direction;
    const Vector product = multiply_exactly(direction);
    const double curvature = direction.dot(product);
    if (!(curvature > 0)) {
      if (round == 0) vector = guess;
      break;
    }
    vector += size / curvature * direction;
    residual -= size / curvature * product;
  }
  return true;
}

bool NewtonSystem::solve(Vector& vector) {
  const Stopwatch clock;
  const bool converged = by_products_ ? solve_by_products(vector) : solve_by_factor(vector);
  used_.linear_seconds += clock.seconds();
  return converged && std::isfinite(vector.sum());
}

bool NewtonSystem::direct() const {
  return solver_ ? solver_->direct() : solves_directly(*options_);
}

double NewtonSystem::stiffness_limit() const {
  return direct() ? tuning::newton::direct_stiffness_limit
                  : tuning::newton::iterative_stiffness_limit;
}

void NewtonSystem::count_in(const Summary& other) {
  if (other.factorizations == 0) return;
  used_.linear_solver = other.linear_solver;
  used_.linear_seconds += other.linear_seconds;
  used_.factorizations += other.factorizations;
  used_.factor_entries = std::max(used_.factor_entries, other.factor_entries);
  used_.largest_block = std::max(used_.largest_block, other.largest_block);
}

void NewtonSystem::report(Summary& summary) {
  summary.linear_solver = used_.linear_solver.empty() ? "none" : used_.linear_solver;
  summary.linear_seconds = used_.linear_seconds;
  summary.factorizations = used_.factorizations;
  summary.factor_entries = used_.factor_entries;
  summary.largest_block = used_.largest_block;
  used_ = {};
  damping_ = 0;
}

}  // namespace gsom
