#include <algorithm>

#include "linear/wide.hpp"
#include "solver/methods/by_cuts.hpp"
#include "solver/methods/gsom_steps.hpp"
#include "solver/methods/region_sweep.hpp"
#include "solver/task.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

bool no_higher(const Certificate& after, const Certificate& before) {
  return after.objective <=
         before.objective + tuning::certificate::cost_rounding * std::abs(before.objective);
}

/// Sets the x of `result` to that share of the way from one point to another.
void move_between(const Iterate& from, const Iterate& to, double share, Iterate& result) {
  result.x = from.x + share * (to.x - from.x);
  for (int j = 0; to.precise() && j < to.x.size(); ++j) {
    Wide rest{from.x[j], from.x_rest[j]};
    rest.add_product(share, {to.x[j], to.x_rest[j]});
    rest.add_product(-share, {from.x[j], from.x_rest[j]});
    rest.add(-result.x[j]);
    result.x_rest[j] = rest.rounded();
  }
}

/// Goes from `point` as far towards the model's minimum as lowers the cost enough, and returns that
/// share of the way, or 0.
double move_towards(const Task& task, Certifier& certifier, Iterate& point, Iterate target) {
  Vector slope(point.x.size()), here, there;
  task.loss.gradient(point.x, slope);
  if (target.precise()) point.make_precise();
  const Iterate whole = target;
  const Vector direction = target.x - point.x;
  task.penalty.apply(point.x, here);
  task.penalty.apply(target.x, there);
  const double promised =
      slope.dot(direction) + task.penalty.weights().dot(there.cwiseAbs() - here.cwiseAbs());
  const Certificate& before = point.certificate;
  double step = 1;
  for (int halvings = 0; halvings < tuning::models::halvings; ++halvings, step /= 2) {
    if (halvings > 0) {
      move_between(point, whole, step, target);
      target.zero.assign(target.zero.size(), 0);
    }
    certifier.snap_and_certify(target);
    const Certificate& after = target.certificate;
    // Near the end the cost's fall is lost in its rounding, but the certificate still shows it.
    if (after.objective <
            before.objective + tuning::line_search::armijo * step * std::min(promised, 0.0) ||
        (no_higher(after, before) && after.gap < before.gap)) {
      point = std::move(target);
      return step;
    }
  }
  return 0;
}

/// Models converge linearly. Once they have found the face, the true curvature finishes at once.
void try_true_curvature(const Task& task, Iterate& point) {
  Iterate stepped = take_gsom_steps(task, point, tuning::models::true_curvature_rounds, false);
  if (no_higher(stepped.certificate, point.certificate) &&
      stepped.certificate.gap < point.certificate.gap) {
    point = std::move(stepped);
    task.monitor.record("gsom", point.certificate);
  }
}

/// Where the penalty only fuses unknowns, the same is done without a factorisation.
void try_region_sweep(const Task& task, Certifier& certifier, Iterate& point) {
  const auto* separable = dynamic_cast<const Separable*>(&task.loss);
  if (separable == nullptr || separable->convex() || !task.penalty.snappable()) return;
  Iterate swept = point;
  sweep_regions(*separable, task.penalty, swept.x);
  certifier.snap_and_certify(swept);
  if (swept.certificate.objective < point.certificate.objective) point = std::move(swept);
}

}  // namespace

Status minimise_by_models(const Task& task, Iterate& point) {
  Monitor& monitor = task.monitor;
  if (cuts_apply(task) && !task.route) {
    if (const Status status = minimise_by_cuts(task, Route::cuts, point); status != Status::stalled)
      return status;
  }
  Certifier certifier(task.loss, task.penalty);
  certifier.snap_and_certify(point);
  double handover = tuning::models::handover_gap, damping = 1;
  for (bool warm = task.warm;; warm = true) {
    if (const auto halt = monitor.halt()) return *halt;
    if (warm) try_region_sweep(task, certifier, point);
    const auto model = task.loss.model_at(point.x, damping);
    Monitor quiet = monitor.inner(tuning::models::tolerance);
    const Task inner{*model, task.penalty, task.newton, quiet, warm, true, task.route};
    Iterate target = point;
    const Status status = minimise_convex(inner, target);
    if (status == Status::cancelled) return status;
    const Route route = quiet.route().value_or(Route::path);
    monitor.take(route);
    const double step = move_towards(task, certifier, point, std::move(target));
    const bool moved = step > 0;
    damping = std::clamp(step == 1 ? damping / tuning::models::damping_fall : damping / step,
                         tuning::models::least_damping, 1.0);
    monitor.record("model", point.certificate);

    const bool affordable =
        !works_on_regions(route) && route != Route::sweeps &&
        (!cuts_apply(inner) || task.loss.size() <= tuning::models::most_unknowns_to_factor);
    const bool on_normal_matrix = !point.precise() && task.penalty.constraints() == nullptr;
    if (affordable && on_normal_matrix && (point.certificate.progress < handover || !moved)) {
      try_true_curvature(task, point);
      handover = point.certificate.progress / tuning::models::retry_factor;
    }
    if (monitor.met(point.certificate)) return Status::converged;
    if (!moved) return status == Status::linear_solver_failed ? status : Status::stalled;
  }
}

}  // namespace gsom
