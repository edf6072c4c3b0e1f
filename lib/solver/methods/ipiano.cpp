#include <algorithm>

#include "solver/losses/gaussian.hpp"
#include "solver/methods/by_cuts.hpp"
#include "solver/methods/gsom_steps.hpp"
#include "solver/task.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// Near the end the last point passes the proximal problem's own certificate, and would never
/// move. Its face is settled by then, so GSOM's steps give the exact answer.
Status take_proximal_step(const Task& task, Iterate& point) {
  if (task.warm && point.certificate.gap < tuning::ipiano::settled_gap && !cuts_apply(task)) {
    Iterate stepped = take_gsom_steps(task, point, tuning::ipiano::settled_rounds, false);
    if (task.monitor.met(stepped.certificate)) {
      point = std::move(stepped);
      return Status::converged;
    }
  }
  return minimise_convex(task, point);
}

}  // namespace

// iPiano with backtracking (Ochs, Chen, Brox and Pock, 2014):
//   x ← prox(x − step·∇f(x) + inertia·(x − previous x)),  step < 2(1 − inertia)/L.
// The default solver is its proximal step.
Status minimise_by_ipiano(const Task& task, Iterate& point) {
  using namespace tuning::ipiano;
  Monitor& monitor = task.monitor;
  Certifier certifier(task.loss, task.penalty);
  certifier.snap_and_certify(point);
  NewtonSystem proximal_system(task.penalty.matrix(), monitor.options());
  NewtonSystem& newton = task.loss.design() ? proximal_system : task.newton;

  Iterate current = point;
  Vector previous = current.x;
  Evaluation at = certifier.evaluation();
  double lipschitz = std::max(at.curvature.maxCoeff(), task.loss.scale().curvature);
  for (bool warm = task.warm; !monitor.met(point.certificate); warm = true) {
    if (const auto halt = monitor.halt()) return *halt;
    const double step = step_factor * (1 - inertia) / lipschitz;
    const Gaussian nearness(current.x - step * at.gradient + inertia * (current.x - previous),
                            Vector::Constant(current.x.size(), 1 / step), task.loss.scale().x);
    Monitor quiet = monitor.inner(proximal_tolerance);
    Iterate next = current;
    const Status status = take_proximal_step({nearness, task.penalty, newton, quiet, warm}, next);
    if (status == Status::cancelled || status == Status::linear_solver_failed) return status;
    certifier.certify(next);

    const Vector moved = next.x - current.x;
    const double bound = at.value + at.gradient.dot(moved) + lipschitz * moved.squaredNorm() / 2;
    if (!(certifier.evaluation().value <= bound + descent_rounding * std::abs(bound))) {
      lipschitz *= 2;
      // A shorter step does not shorten the inertia, which may be what left the loss's domain.
      if (!std::isfinite(certifier.evaluation().value)) previous = current.x;
      if (lipschitz > hopeless_lipschitz * task.loss.scale().curvature) return Status::stalled;
      continue;
    }
    const bool at_rest = moved.isZero(0) && previous == current.x;
    previous = current.x;
    current = std::move(next);
    at = certifier.evaluation();
    monitor.record("ipiano", current.certificate);
    if (current.certificate.objective <= point.certificate.objective ||
        monitor.met(current.certificate)) {
      point = current;
    }
    if (at_rest && !monitor.met(point.certificate)) return Status::stalled;
  }
  return Status::converged;
}

}  // namespace gsom
