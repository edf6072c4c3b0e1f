#include "solver/regions/region_system.hpp"

#include "solver/losses/regressors.hpp"

namespace gsom {

void RegionSystem::restrict_to(const Regions& regions) {
  labels_ = regions.labels();
  members_ = SparseMatrix(std::ssize(labels_), regions.count());
  for (int j = 0; j < members_.rows(); ++j) {
    members_.startVec(j);
    if (labels_[j] != Regions::at_zero) members_.insertBack(j, labels_[j]) = 1;
  }
  members_.finalize();
  system_.reset();
  rows_ = task_.penalty.matrix() * members_;
  rows_.prune(0.0);  // The rows within a region have cancelled.
  system_.emplace(rows_, task_.monitor.options());
}

bool RegionSystem::solve(const Regions& regions, const Evaluation& at, double least_curvature,
                         const Vector& weights, Vector& vector) {
  if (regions.labels() != labels_) restrict_to(regions);
  Evaluation merged{
      .gradient = {}, .curvature = regions.sums(at.curvature), .row_curvature = at.row_curvature};
  NewtonSystem::Coupling coupling{nullptr, task_.loss.design()};
  LowerMatrix hessian;
  if (coupling.design) {
    coupling.design = coupling.design->merged(labels_, regions.count());
    merged.curvature = coupling.design->column_squares(at.row_curvature);
  } else if (const LowerMatrix* lower = task_.loss.sparse_hessian()) {
    const SparseMatrix whole = LowerMatrix(lower->selfadjointView<Eigen::Lower>());
    hessian = lower_triangle(SparseMatrix(members_.transpose()) * SparseMatrix(whole * members_));
    merged.curvature = hessian.diagonal();
    coupling.sparse = &hessian;
  }
  Vector all_weights = Vector::Zero(rows_.rows());
  for (int k = 0; k < weights.size(); ++k) all_weights[task_.penalty.source(k)] = weights[k];
  const Penalty weighted(rows_, all_weights);

  Vector step = regions.sums(vector);
  const bool solved =
      system_->factor(coupling, merged, least_curvature, weighted, weighted.weights()) &&
      system_->solve(step);
  task_.newton.count_in(*system_);
  if (solved) vector = regions.spread(step);
  return solved;
}

}  // namespace gsom
