#include "solver/methods/first_order_start.hpp"

#include <algorithm>

#include "solver/losses/separable.hpp"

namespace gsom {
namespace {

/// Each row's step: the inverse of its Gershgorin bound in C·diag(give)·Cᵀ.
Vector safe_steps(const Penalty& penalty, const Vector& give) {
  Vector crowding = Vector::Zero(give.size()), steps(penalty.rows());
  for (int k = 0; k < penalty.rows(); ++k) {
    const Penalty::Row c = penalty.row(k);
    for (int at = 0; at < c.size(); ++at) crowding[c.columns[at]] += std::abs(c.values[at]);
  }
  crowding.array() *= give.array();
  for (int k = 0; k < penalty.rows(); ++k) {
    const Penalty::Row c = penalty.row(k);
    double bound = 0;
    for (int at = 0; at < c.size(); ++at) bound += std::abs(c.values[at]) * crowding[c.columns[at]];
    steps[k] = 1 / bound;
  }
  return steps;
}

}  // namespace

bool improve_start(const Task& task, Iterate& point) {
  const bool gaussian =
      dynamic_cast<const Separable*>(&task.loss) != nullptr && task.loss.constant_hessian();
  if (!gaussian) return false;
  const Penalty& penalty = task.penalty;
  const Vector& bound = penalty.weights();
  Certifier certifier(task.loss, penalty);
  Iterate trial = point;
  Evaluation at;
  task.loss.evaluate(trial.x, at);
  // A missing value makes the dual infinite, and a rough start there costs more than it saves.
  if (at.curvature.minCoeff() <= 0) return false;
  const Vector give = at.curvature.cwiseInverse();
  const Vector centre = trial.x - give.cwiseProduct(at.gradient);
  const Vector steps = safe_steps(penalty, give);
  Vector ahead = trial.v, pulled(trial.x.size());

  constexpr int burst = 30;
  bool improved = false;
  for (int done = 0; !task.monitor.cancelled();) {
    const auto set_x = [&] {
      trial.x = centre - give.cwiseProduct(pulled);
      pulled.setZero();
    };
    pulled.setZero();
    penalty.add_transposed(ahead, pulled);
    for (const int end = done + burst; done < end; ++done) {
      set_x();
      const double momentum = done / (done + 4.0);
      // One pass reads each row once, for its own step and for the next x.
      for (int k = 0; k < penalty.rows(); ++k) {
        const Penalty::Row c = penalty.row(k);
        double difference = 0;
        for (int i = 0; i < c.size(); ++i) difference += c.values[i] * trial.x[c.columns[i]];
        const double next =
            std::min(std::max(ahead[k] + steps[k] * difference, -bound[k]), bound[k]);
        const double push = ahead[k] = next + momentum * (next - trial.v[k]);
        trial.v[k] = next;
        for (int i = 0; i < c.size(); ++i) pulled[c.columns[i]] += c.values[i] * push;
      }
    }
    pulled.setZero();
    penalty.add_transposed(trial.v, pulled);
    set_x();
    certifier.certify(trial);
    const double fall = trial.certificate.gap / point.certificate.gap;
    if (!(fall < 1) || trial.certificate.gap > 0.3) break;
    for (int k = 0; k < penalty.rows(); ++k)
      trial.zero[k] = static_cast<char>(std::abs(trial.v[k]) < bound[k]);
    point = trial;
    improved = true;
    if (fall > 0.25 || point.certificate.gap < 1e-8) break;
  }
  if (improved) task.monitor.record("start", point.certificate);
  return improved;
}

}  // namespace gsom
