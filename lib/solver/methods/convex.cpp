#include <algorithm>
#include <utility>

#include "base/memory.hpp"
#include "solver/band/band_route.hpp"
#include "solver/general/general_route.hpp"
#include "solver/general/tuning.hpp"
#include "solver/losses/regressors.hpp"
#include "solver/methods/by_cuts.hpp"
#include "solver/methods/by_sweeps.hpp"
#include "solver/methods/first_order_start.hpp"
#include "solver/methods/gsom_steps.hpp"
#include "solver/methods/path_following.hpp"
#include "solver/regions/on_regions.hpp"
#include "solver/task.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// With more rows than unknowns the multipliers are not unique, and GSOM's steps need a better
/// start.
bool few_rows(const Task& task) { return task.penalty.rows() <= task.penalty.unknowns(); }

/// The gap from which GSOM's steps usually finish in one or two factorisations.
double near_enough(const Task& task) {
  using namespace tuning::handover;
  if (!few_rows(task)) return least_gap;
  return std::clamp(gap_times_rows / task.penalty.rows(), least_gap, most_gap);
}

/// Whether a sparse LU factor of the augmented system is within reach, to judge by the Cholesky
/// factor that has just been tried.
bool may_augment(const Task& task) {
  using namespace tuning::general;
  const auto entries = static_cast<double>(task.newton.factor_entries());
  const auto design = task.loss.design();
  return task.monitor.options().linear_method == LinearMethod::automatic &&
         (task.penalty.rows() > 0 || task.penalty.constraints() != nullptr) &&
         !(design && design->matrix_free()) && entries <= most_entries &&
         bytes_per_entry * entries < usable_memory();
}

bool out_of_patience(const Task& task) {
  using namespace tuning::general;
  return may_augment(task) && (task.newton.column_height() <= cheap_column_height ||
                               task.monitor.iterations() >= patient_iterations);
}

void keep_better(Iterate& best, Iterate&& other) {
  if (other.certificate.gap < best.certificate.gap) best = std::move(other);
}

/// A point of GSOM's steps that passes has exact zeros, and is kept whatever a rough start's gap.
void keep_stepped(const Task& task, Iterate& best, Iterate&& stepped) {
  const bool descended = task.penalty.rows() == 0 && !task.monitor.met(best.certificate) &&
                         stepped.certificate.objective < best.certificate.objective;
  if (descended || task.monitor.met(stepped.certificate)) best.certificate.gap = HUGE_VAL;
  keep_better(best, std::move(stepped));
}

/// For when GSOM's steps did not finish: the zeros that the path points to are kept if they pass.
Status finish_on_path(const Task& task, Iterate& best, Iterate on_path, Status otherwise) {
  Certifier certifier(task.loss, task.penalty);
  if (on_path.x.size() > 0) {
    Iterate snapped = on_path;
    certifier.certify(on_path);
    if (task.exact_zeros) certifier.snap_and_certify(snapped);
    const bool passes = task.exact_zeros && task.monitor.met(snapped.certificate);
    keep_better(best, std::move(passes ? snapped : on_path));
  }
  return task.monitor.met(best.certificate) ? Status::converged : otherwise;
}

Status follow_path(const Task& task, Iterate& best, PathFollowing::Pace pace) {
  Monitor& monitor = task.monitor;
  PathFollowing path(task, best, pace);
  Iterate on_path;
  const bool may_pin = task.exact_zeros && task.penalty.dependent() && task.newton.direct();
  const bool late_handover = may_pin && task.penalty.rows() >= tuning::pinning::many_rows &&
                             monitor.tolerance() <= tuning::handover::least_gap;
  const double tolerance = std::min(tuning::handover::loosest_gap, monitor.tolerance());
  double handover = !task.exact_zeros ? monitor.tolerance()
                    : late_handover   ? tuning::pinning::gap
                                      : std::max(near_enough(task), tolerance);
  int idle = 0;
  double last_product = HUGE_VAL, last_progress = HUGE_VAL, milestone = HUGE_VAL;
  for (int creeping = 0;; ++creeping) {
    if (const auto halt = monitor.halt()) return finish_on_path(task, best, on_path, *halt);
    const bool stepped = path.step();
    const Certificate& now = path.certificate();
    if (stepped && std::isfinite(now.gap)) monitor.record("path", now);
    const bool better =
        now.progress < tuning::path::progress * on_path.certificate.progress ||
        (now.progress > tuning::path::far_gap && now.objective < on_path.certificate.objective);
    // After a setback, safe steps that keep gaining are not stuck, though the best point lies
    // behind.
    const bool recovering = idle >= tuning::path::idle_before_slowing &&
                            now.progress < tuning::path::recovery * last_progress;
    last_progress = now.progress;
    const double product = pace == PathFollowing::Pace::after_sweeps ? path.mean_product() : 0;
    const bool nearing = product > 0 && product < tuning::path::recovery * last_product &&
                         now.progress < tuning::path::far_gap;
    last_product = product;
    idle = better || nearing ? 0 : recovering ? idle : idle + 1;
    if (better) path.copy_to(on_path);
    // Safe steps clear the residual that bold ones keep renewing, and save starting again.
    if (idle >= tuning::path::idle_before_slowing) path.slow_down();
    // Where the weights are at their cap, the path gains a little at every step and never arrives.
    if (now.progress < tuning::general::real_gain * milestone) {
      milestone = now.progress;
      creeping = 0;
    }
    const bool stuck = (creeping >= tuning::general::creeping_steps && out_of_patience(task)) ||
                       !stepped || !std::isfinite(now.gap) ||
                       idle >= tuning::path::idle_before_stopping ||
                       now.progress < tuning::path::exhausted_gap;
    if (!stuck && (!better || now.progress > handover)) continue;

    if (!task.exact_zeros && monitor.met(now))
      return finish_on_path(task, best, on_path, Status::stalled);
    Iterate pinned;
    if (may_pin && stepped && now.progress <= tuning::pinning::gap) pinned = path.pin_zeros();
    const int rounds =
        stuck ? tuning::handover::rounds_when_stuck : tuning::handover::rounds_from_path;
    const double hopeless =
        monitor.met(pinned.certificate) ? tuning::pinning::hopeless_gap : HUGE_VAL;
    if (on_path.x.size() > 0)
      keep_stepped(task, best, take_gsom_steps(task, on_path, rounds, true, hopeless));
    if (!monitor.met(best.certificate) && monitor.met(pinned.certificate)) {
      if (!monitor.halt()) monitor.record("gsom", pinned.certificate);
      best = std::move(pinned);
    }
    if (monitor.met(best.certificate)) return Status::converged;
    const bool far_past = now.gap < tuning::path::far_past_tolerance * monitor.tolerance();
    if (stuck || far_past) {
      return finish_on_path(task, best, on_path,
                            stepped ? Status::stalled : Status::linear_solver_failed);
    }
    handover = now.progress / tuning::handover::retry_factor;
  }
}

/// Certifies the start, and says whether it leaves nothing to do.
bool is_solved_at(const Task& task, Iterate& start) {
  start.zero.assign(task.penalty.rows(), 0);
  Certifier(task.loss, task.penalty).snap_and_certify(start);
  if (!(start.certificate.gap <= tuning::certificate::beyond_doubt * task.monitor.tolerance()))
    return false;
  task.monitor.record("start", start.certificate);
  return true;
}

/// The route for maps: a first-order start, path following and GSOM's steps, all on B + CᵀWC.
/// `swept` says that the point is where the sweeps stalled.
Status minimise_on_normal_matrix(const Task& task, Iterate& point, bool swept) {
  task.monitor.take(Route::path);
  if (is_solved_at(task, point)) return Status::converged;
  const bool smooth = task.penalty.rows() == 0;
  Task onwards = task;
  const bool skip_path = task.warm && task.exact_zeros && few_rows(task) &&
                         point.certificate.gap < tuning::handover::warm_gap;
  if (swept || (!smooth && improve_start(task, point))) onwards.warm = true;
  if (!task.exact_zeros && task.monitor.met(point.certificate)) return Status::converged;
  if (smooth || skip_path || (onwards.warm && point.certificate.gap < near_enough(task))) {
    const int rounds = smooth      ? tuning::handover::rounds_without_penalty
                       : skip_path ? tuning::handover::rounds_from_warm_start
                                   : tuning::handover::rounds_from_first_order;
    Iterate stepped = take_gsom_steps(task, point, rounds);
    if (smooth || task.monitor.met(stepped.certificate)) {
      keep_stepped(task, point, std::move(stepped));
      if (task.monitor.met(point.certificate)) return Status::converged;
      return task.monitor.halt().value_or(Status::stalled);
    }
  }
  const Status status = follow_path(
      onwards, point, swept ? PathFollowing::Pace::after_sweeps : PathFollowing::Pace::bold);
  if (status != Status::stalled) return status;

  // A start that was too far off, or a step too bold, can leave the path badly placed.
  Iterate afresh{task.loss.start(), Vector::Zero(task.penalty.rows()), {}, {}};
  Certifier(task.loss, task.penalty).snap_and_certify(afresh);
  onwards.warm = false;
  const Status second_status = follow_path(onwards, afresh, PathFollowing::Pace::careful);
  keep_better(point, std::move(afresh));
  return second_status;
}

}  // namespace

Status minimise_convex(const Task& task, Iterate& point) {
  const Route route = choose_route(task);
  const bool constrained = task.penalty.constraints() != nullptr;
  task.monitor.take(route);
  bool swept = false;
  if (route == Route::trees || route == Route::cuts) {
    const Status status = minimise_by_cuts(task, route, point);
    if (status != Status::stalled || !constrained) return status;
  } else if (works_on_regions(route)) {
    const Status status = route == Route::proximal ? minimise_by_proximal_steps(task, point)
                                                   : minimise_on_working_sets(task, point);
    if (status != Status::stalled || !can_afford_factors(task)) return status;
  } else if (route == Route::band) {
    if (task.warm && is_solved_at(task, point)) return Status::converged;
    if (const Status status = minimise_on_band(task, point); status != Status::stalled)
      return status;
  } else if (route == Route::sweeps) {
    point.x_rest = point.v_rest = Vector();
    if (is_solved_at(task, point)) return Status::converged;
    if (const Status status = minimise_by_sweeps(task, point); status != Status::stalled)
      return status;
    swept = point.certificate.gap < tuning::first_order::useless_gap;
  }
  const bool banded = constrained ? is_chain(task) : is_stiff_chain(task);
  const SystemForm first = banded ? form_for_chain(task) : SystemForm::normal;
  Status status = Status::stalled;
  if (banded || constrained || route == Route::general) {
    task.monitor.take(Route::general);
    point.make_precise();
    if (is_solved_at(task, point)) return Status::converged;
    status = minimise_generally(task, first, point);
  } else {
    point.x_rest = point.v_rest = Vector();
    status = minimise_on_normal_matrix(task, point, swept);
  }
  const bool lost_accuracy = status == Status::stalled || status == Status::linear_solver_failed;
  if (!lost_accuracy || first == SystemForm::wide) return status;
  if (is_chain(task)) return minimise_generally(task, SystemForm::wide, point);
  return may_augment(task) ? minimise_generally(task, SystemForm::sparse, point) : status;
}

}  // namespace gsom
