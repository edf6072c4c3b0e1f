#include "solver/general/step_system.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "base/stopwatch.hpp"
#include "linear/pivoted_lu.hpp"
#include "solver/general/tuning.hpp"

namespace gsom {
namespace {

class NormalSystem final : public StepSystem {
 public:
  NormalSystem(const Task& task, const AllRows& rows)
      : task_(task),
        rows_(rows.matrix, Vector::Ones(rows.count())),
        newton_(rows.matrix, task.monitor.options()) {
    newton_.refine(task.newton.refining());
  }
  ~NormalSystem() override { task_.newton.count_in(newton_); }

  bool factor(const Vector& /*x*/, const Evaluation& at, const Vector& compliance) override {
    const double weakest = task_.weakest_curvature();
    rows_.stiffness(at.curvature, tuning::newton::least_curvature_in_stiffness * weakest, weights_);
    weights_ *= tuning::newton::holding_share * newton_.stiffness_limit();
    weights_ = (compliance + weights_.cwiseInverse()).cwiseInverse();
    return newton_.factor(task_.loss, at, tuning::path::least_curvature * weakest, rows_, weights_);
  }

  bool solve(Vector& dx, Vector& dv) override {
    rows_.add_transposed(weights_.cwiseProduct(dv), dx);
    if (!newton_.solve(dx)) return false;
    dv = weights_.cwiseProduct(rows_.matrix() * dx - dv);
    return true;
  }

 private:
  const Task& task_;
  Penalty rows_;
  NewtonSystem newton_;
  Vector weights_;
};

/// The loss's typical slope as a share of a typical row's greatest pull. Scaling B by it makes dx
/// and dv alike in size, so that pivoting does not sacrifice one to the other.
double balance_of(const Task& task, const AllRows& rows) {
  const LossScale scale = task.loss.scale();
  const double pull = typical_size(rows.weights.cwiseProduct(rows.lengths.head(rows.penalised())));
  return std::min(1.0, scale.curvature * scale.x / pull);
}

/// The matrix is scaled so that G's rows have unit length, and B is typically balance_of().
class AugmentedSystem final : public StepSystem {
 public:
  AugmentedSystem(const Task& task, const AllRows& rows, SystemForm form)
      : task_(task),
        rows_(rows),
        unknowns_(task.loss.size()),
        balance_(balance_of(task, rows)),
        unit_(task.loss.scale().curvature / balance_),
        places_(unknowns_ + rows.count()),
        banded_(form != SystemForm::sparse),
        solver_(!banded_                   ? make_sparse_lu()
                : form == SystemForm::wide ? make_wide_band_lu()
                                           : make_band_lu()) {
    std::iota(places_.begin(), places_.end(), 0);
    if (banded_) interleave();
    std::vector<Eigen::Triplet<double>> entries;
    entries.reserve(places_.size() + rows.matrix.nonZeros());
    for (const int place : places_) entries.emplace_back(place, place, 0);
    for (int k = 0; k < rows.count(); ++k) {
      for (SparseMatrix::InnerIterator entry(rows.matrix, k); entry; ++entry) {
        const auto [column, row] = std::minmax(places_[entry.index()], places_[unknowns_ + k]);
        entries.emplace_back(row, column, entry.value() / rows.lengths[k]);
      }
    }
    matrix_.resize(std::ssize(places_), std::ssize(places_));
    matrix_.setFromTriplets(entries.begin(), entries.end());
    used_.linear_solver = solver_->name();
  }
  ~AugmentedSystem() override { task_.newton.count_in(used_); }

  bool factor(const Vector& x, const Evaluation& at, const Vector& compliance) override {
    using namespace tuning::general;
    const Stopwatch clock;
    const auto diagonal = [&](int index) -> double& {
      return matrix_.valuePtr()[matrix_.outerIndexPtr()[places_[index]]];
    };
    const bool coupled = !task_.loss.diagonal_hessian();
    const double least = least_curvature * task_.weakest_curvature();
    for (int j = 0; j < unknowns_; ++j)
      diagonal(j) = (coupled ? least : std::max(at.curvature[j], least)) / unit_;
    LowerMatrix hessian;
    if (coupled) {
      hessian = lower_triangle(task_.loss.hessian(x)) / unit_;
      hessian.conservativeResize(matrix_.rows(), matrix_.cols());
    }
    // Only exactly dependent rows make it singular, and more compliance cures that.
    bool done = false;
    const double stiffest = (banded_ ? least_on_a_chain : least_compliance) / balance_;
    for (const double floor : {stiffest, visible_compliance}) {
      for (int k = 0; k < rows_.count(); ++k) {
        const double own = compliance[k] * unit_ / (rows_.lengths[k] * rows_.lengths[k]);
        const double least_own = k < rows_.penalised() ? floor : visible_compliance;
        diagonal(unknowns_ + k) = -std::min(own + least_own, free_compliance);
      }
      done = coupled ? solver_->factor(matrix_ + hessian) : solver_->factor(matrix_);
      ++used_.factorizations;
      if (done) break;
    }
    if (done) used_.factor_entries = std::max(used_.factor_entries, solver_->factor_entries());
    used_.largest_block = static_cast<int>(places_.size());
    used_.linear_seconds += clock.seconds();
    return done;
  }

  bool solve(Vector& dx, Vector& dv) override {
    const Stopwatch clock;
    Vector both(places_.size());
    for (int j = 0; j < unknowns_; ++j) both[places_[j]] = dx[j] / unit_;
    for (int k = 0; k < rows_.count(); ++k) both[places_[unknowns_ + k]] = dv[k] / rows_.lengths[k];
    const bool done = solver_->solve(both) && both.allFinite();
    for (int j = 0; j < unknowns_; ++j) dx[j] = both[places_[j]];
    for (int k = 0; k < rows_.count(); ++k)
      dv[k] = both[places_[unknowns_ + k]] * unit_ / rows_.lengths[k];
    used_.linear_seconds += clock.seconds();
    return done;
  }

 private:
  /// Puts each row midway between its first unknown and its last, which makes the band narrowest.
  void interleave() {
    const int *starts = rows_.matrix.outerIndexPtr(), *columns = rows_.matrix.innerIndexPtr();
    const auto twice_middle = [&](int index) {
      const int k = index - unknowns_;
      return k < 0 ? 2 * index : columns[starts[k]] + columns[starts[k + 1] - 1];
    };
    std::vector<int> order = places_;
    std::ranges::stable_sort(order, {}, twice_middle);
    for (int place = 0; place < std::ssize(order); ++place) places_[order[place]] = place;
  }

  const Task& task_;
  const AllRows& rows_;
  int unknowns_;
  double balance_, unit_;
  std::vector<int> places_;  ///< In the matrix, of each unknown and then of each row.
  LowerMatrix matrix_;
  bool banded_;
  std::unique_ptr<LinearSolver> solver_;
  Summary used_;
};

}  // namespace

std::unique_ptr<StepSystem> StepSystem::make(const Task& task, const AllRows& rows,
                                             SystemForm form) {
  if (form == SystemForm::normal) return std::make_unique<NormalSystem>(task, rows);
  return std::make_unique<AugmentedSystem>(task, rows, form);
}

}  // namespace gsom
