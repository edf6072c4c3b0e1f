#include "solver/methods/by_sweeps.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "solver/methods/dual_ascent.hpp"
#include "solver/route_prices.hpp"

namespace gsom {
namespace by_sweeps {
namespace {

/// An area with no data is tied to its last value by this share of a typical curvature.
constexpr double curvature_in_gaps = 0.3;
/// A count's model holds for about this far, on the scale of log rates.
constexpr double longest_move = 1;
/// A factorisation leaves about this share of the gap.
constexpr double gain_of_a_factor = 0.25;
/// An ordering tells the factor's true price. It is made once this many sweeps have gained little,
/// since it costs about as much as they do, or just before giving up, since the factor needs it.
constexpr double sweeps_in_an_ordering = 600;
/// The bounds on the sweeps that may pass without that gain.
constexpr double least_patience = 200, most_patience = 20'000;

/// Momentum can make sweeps unstable, as around hubs. The gap then grows by more than this factor.
constexpr double divergence = 10;

/// The gap in the cost's own unit, which unlike the relative one has no ceiling.
double distance(const Iterate& point) { return point.certificate.gap * point.certificate.divisor; }

/// Flags the rows that have vanished. False, with nothing changed, if a row whose multiplier is
/// inside its bounds has not.
bool flag_vanished(const Task& task, Iterate& point) {
  Vector z;
  task.penalty.apply_rounded(point.x, tuning::pinning::reached * task.loss.scale().x, z);
  for (int k = 0; k < z.size(); ++k) {
    if (point.zero[k] != 0 && z[k] != 0) return false;
  }
  for (int k = 0; k < z.size(); ++k) point.zero[k] = static_cast<char>(z[k] == 0);
  return true;
}

bool finishes(const Task& task, Iterate& point) {
  if (!task.monitor.met(point.certificate)) return false;
  if (!task.exact_zeros) return true;
  Iterate snapped = point;
  if (!flag_vanished(task, snapped)) return false;
  Certifier(task.loss, task.penalty).snap_and_certify(snapped);
  if (!task.monitor.met(snapped.certificate)) return false;
  point = std::move(snapped);
  return true;
}

}  // namespace
}  // namespace by_sweeps

Status minimise_by_sweeps(const Task& task, Iterate& point) {
  using namespace by_sweeps;
  using tuning::first_order::burst;
  Certifier certifier(task.loss, task.penalty);
  certifier.certify(point);
  DualAscent ascent(task.penalty, task.loss.scale());
  if (!ascent.usable()) return Status::stalled;

  const auto patience_for = [&](double flops) {
    return std::clamp(flops / (tuning::prices::entry_in_a_sweep * task.penalty.entries()),
                      least_patience, most_patience);
  };
  double patience = patience_for(task.newton.guess_flops()), milestone = HUGE_VAL;
  const double patience_before_ordering = std::min(patience, sweeps_in_an_ordering);
  Iterate now = point, best = point, next;
  for (int idle = 0; idle < patience; idle += burst) {
    if (const auto halt = task.monitor.halt()) {
      point = std::move(best);
      return *halt;
    }
    if (idle + burst >= patience_before_ordering)
      patience = patience_for(task.newton.count_flops());
    ascent.set_model(now, certifier, curvature_in_gaps);
    for (int sweep = 0; sweep < burst; ++sweep) {
      const DualAscent::Momentum momentum = ascent.sweep();
      if (momentum != DualAscent::Momentum::helped) ascent.restart();
      if (momentum == DualAscent::Momentum::spent) break;
    }
    ascent.add_changes(now, next);
    if (!task.loss.constant_hessian())
      next.x = now.x + (next.x - now.x).cwiseMin(longest_move).cwiseMax(-longest_move);
    certifier.certify(next);
    std::swap(now, next);
    const double gap = now.certificate.gap;
    if (!std::isfinite(gap)) break;
    if (finishes(task, now)) {
      point = std::move(now);
      task.monitor.record("sweeps", point.certificate);
      return Status::converged;
    }
    if (distance(now) < distance(best)) best = now;
    if (distance(now) > divergence * distance(best)) {
      ascent.calm_down();
      certifier.certify(now = best);
    }
    if (gap > gain_of_a_factor * milestone) continue;
    milestone = gap;
    idle = 0;
    task.monitor.record("sweeps", now.certificate);
  }
  // A point that passes, but whose rows would not vanish, must not be taken for the solution.
  if (!task.monitor.met(best.certificate)) point = std::move(best);
  return Status::stalled;
}

}  // namespace gsom
