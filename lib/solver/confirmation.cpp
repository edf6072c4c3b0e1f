#include "solver/confirmation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "base/notice.hpp"
#include "solver/constraints.hpp"
#include "solver/general/all_rows.hpp"
#include "solver/regions/on_regions.hpp"

namespace gsom {
namespace {

/// Newton's direction with the zero rows, and the constraints that x rests on, held. Empty if the
/// linear solver fails.
Vector newton_direction(const Task& task, const Iterate& point, const Certifier& certifier) {
  if (works_on_regions(task.monitor.route().value_or(Route::path)))
    return newton_direction_on_regions(task, point.x, certifier.residual());
  // The task's own system has no place for constraints.
  const Constraints* constraints = task.penalty.constraints();
  std::optional<AllRows> all;
  std::optional<Penalty> with_constraints;
  std::optional<NewtonSystem> own;
  if (constraints != nullptr) {
    all.emplace(task);
    with_constraints.emplace(all->matrix, Vector::Ones(all->count()));
    own.emplace(all->matrix, task.monitor.options());
  }
  const Penalty& rows = with_constraints ? *with_constraints : task.penalty;
  NewtonSystem& newton = own ? *own : task.newton;

  const Evaluation& at = certifier.evaluation();
  const double weakest = task.weakest_curvature();
  const Vector margins = constraints ? constraints->margins(point.x, {}) : Vector();
  Vector weights;
  rows.stiffness(at.curvature, tuning::newton::least_curvature_in_stiffness * weakest, weights);
  for (int k = 0, penalised = task.penalty.rows(); k < weights.size(); ++k) {
    const bool held = k < penalised ? point.zero[k] != 0 : margins[k - penalised] == 0;
    weights[k] *= held ? tuning::newton::holding_share * newton.stiffness_limit() : 0;
  }
  const bool was_refining = newton.refining();
  newton.refine(true);
  Vector direction = -certifier.residual();
  const bool solved =
      newton.factor(task.loss, at, tuning::face::least_curvature * weakest, rows, weights) &&
      newton.solve(direction);
  newton.refine(was_refining);
  return solved ? direction : Vector();
}

/// Whether x can go on along the direction for ever, at no cost in the penalty.
bool unopposed(const Task& task, const Vector& direction) {
  const double slack = tuning::confirmation::negligible_share * direction.lpNorm<Eigen::Infinity>();
  Vector z;
  task.penalty.apply_rounded(direction, slack, z);
  const Constraints* constraints = task.penalty.constraints();
  return z.isZero(0) &&
         (constraints == nullptr || (constraints->rows() * direction).minCoeff() >= -slack);
}

void refuse_if_endless(const Task& task, const Vector& direction) {
  if (!task.loss.falls_for_ever(direction) || !unopposed(task, direction)) return;
  Eigen::Index column = 0;
  direction.cwiseAbs().maxCoeff(&column);
  refuse(
      {"separated",
       "There is no optimum: the columns of A separate the outcomes, or set apart rows with no "
       "case, so the fit improves for ever as unknown " +
           std::to_string(column + 1) + " grows without bound.",
       "Penalise every unknown, as " + setting("sparsity") + " does, or leave that column out."});
}

}  // namespace

void confirm(const Task& task, Iterate& point) {
  using namespace tuning::confirmation;
  if (point.certificate.dual || task.loss.diagonal_hessian() || !task.loss.convex()) return;
  const bool met = task.monitor.met(point.certificate);
  const bool may_be_endless = task.loss.design() && !task.loss.constant_hessian();
  if ((!met && !may_be_endless) || task.monitor.cancelled()) return;
  Certifier certifier(task.loss, task.penalty);
  Iterate trial = point;
  certifier.certify(trial);
  const Vector direction = newton_direction(task, point, certifier);
  refuse_if_endless(task, point.x);
  if (direction.size() == 0) return;
  refuse_if_endless(task, direction);
  if (!met) return;

  // The rounding of Ax makes the cost itself uncertain, by about this much.
  const double noise = std::numeric_limits<double>::epsilon() *
                       std::sqrt(point.certificate.divisor *
                                 certifier.evaluation().curvature.dot(point.x.cwiseAbs2()));
  const auto cost_at = [&](double step) {
    Vector x = point.x + step * direction, no_rest;
    if (const Constraints* constraints = task.penalty.constraints())
      constraints->enforce(x, no_rest);
    return certifier.objective(x);
  };
  // By convexity, a step gains no more than the complementarity, which the gap has counted, and
  // the residual's slope along it.
  const double steepest = std::abs(certifier.residual().dot(direction));
  const double unseen =
      tuning::certificate::beyond_doubt * task.monitor.tolerance() * point.certificate.divisor;
  if (task.penalty.constraints() == nullptr && longest_step * steepest <= unseen) return;
  const double cost = std::min(cost_at(0), point.certificate.objective);
  double least = cost;
  for (double step = 1 / longest_step; step <= longest_step; step *= step_ratio)
    least = std::min(least, cost_at(step));
  point.certificate.gap =
      std::max(point.certificate.gap, (cost - least - noise) / point.certificate.divisor);
}

}  // namespace gsom
