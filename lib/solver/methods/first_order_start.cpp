#include "solver/methods/first_order_start.hpp"

#include <optional>
#include <utility>

#include "solver/losses/separable.hpp"
#include "solver/methods/dual_ascent.hpp"
#include "solver/tuning.hpp"

namespace gsom {

bool improve_start(const Task& task, Iterate& point) {
  using namespace tuning::first_order;
  if (dynamic_cast<const Separable*>(&task.loss) == nullptr) return false;
  const bool large = task.penalty.unknowns() >= large_size;
  // For counts each burst needs a new model, which only a costly factorisation makes worth while.
  if (!large && !task.loss.constant_hessian()) return false;
  Certifier certifier(task.loss, task.penalty);
  certifier.certify(point);
  // A missing value makes the dual infinite, and a rough start there costs more than it saves.
  if (certifier.evaluation().curvature.minCoeff() <= 0) return false;

  const double needed_gain = large ? least_gain_when_large : least_gain;
  const double enough = task.exact_zeros ? sufficient_gap : task.monitor.tolerance();
  const bool beside_analysis = large && task.exact_zeros && task.newton.awaits_analysis();
  std::optional<DualAscent> ascent;
  Iterate trial, given = point;
  bool improved = false, gaining = true;
  int sweeps = 0;
  const auto sweep = [&] {
    if (!ascent) ascent.emplace(task.penalty, task.loss.scale());
    if (!ascent->usable()) {
      gaining = false;
      return;
    }
    if (sweeps % burst == 0) ascent->set_model(point, certifier);
    ascent->sweep();
    if (++sweeps % burst != 0) return;
    gaining = false;
    if (task.monitor.cancelled()) return;
    ascent->add_changes(point, trial);
    certifier.certify(trial);
    const double fall = trial.certificate.gap / point.certificate.gap;
    const bool free = beside_analysis && sweeps < sweeps_in_an_analysis;
    if (!(fall < 1) || (!free && trial.certificate.gap > useless_gap)) return;
    std::swap(point, trial);
    improved = true;
    gaining = (free || fall <= needed_gain) && point.certificate.gap >= enough;
  };
  if (beside_analysis) {
    task.newton.analyse([&] {
      sweep();
      return gaining;
    });
  }
  while (gaining) sweep();
  if (!improved || point.certificate.gap > useless_gap) {
    point = std::move(given);
    return false;
  }
  // Such a point may be returned as it is.
  if (task.exact_zeros && task.monitor.met(point.certificate)) certifier.snap_and_certify(point);
  task.monitor.record("start", point.certificate);
  return true;
}

}  // namespace gsom
