#include "solver/methods/gsom_steps.hpp"

#include <algorithm>
#include <utility>

#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// Newton's method on one face of the penalty: active rows held at zero by the weak Hessian
/// γ·CᵀC and its multiplier update, and the others on their present side.
class Face {
 public:
  Face(const Task& task, const Iterate& start)
      : task_(task), scale_(task.loss.scale()), x_(start.x), v_(start.v), active_(start.zero) {
    task.penalty.apply(x_, z_);
    for (int k = 0; k < v_.size(); ++k) {
      if (active_[k] == 0)
        v_[k] = std::copysign(task.penalty.weights()[k], z_[k] != 0 ? z_[k] : v_[k]);
    }
  }

  /// Factors, and takes one step.
  bool begin() {
    const double weakest = task_.weakest_curvature();
    task_.loss.evaluate(x_, at_);
    if (stiffness_.size() == 0 || !task_.loss.constant_hessian()) {
      task_.penalty.stiffness(at_.curvature, tuning::newton::least_curvature_in_stiffness * weakest,
                              stiffness_);
    }
    gamma_ = stiffness_ * (tuning::newton::holding_share * task_.newton.stiffness_limit());
    for (int k = 0; k < v_.size(); ++k) gamma_[k] *= active_[k];
    return task_.newton.factor(task_.loss, at_, tuning::face::least_curvature * weakest,
                               task_.penalty, gamma_) &&
           step();
  }

  /// Steps on the same factor until the active rows vanish.
  bool finish() {
    double length = dx_.lpNorm<Eigen::Infinity>(), left = length;
    for (int repeat = 1;
         repeat < tuning::face::most_steps && left >= tuning::face::negligible_step * scale_.x;
         ++repeat) {
      task_.loss.evaluate(x_, at_);
      if (!step()) return false;
      const double last_length = std::exchange(length, dx_.lpNorm<Eigen::Infinity>());
      if (length > tuning::face::least_shrinking * last_length) break;
      // What is left after a step is smaller again by the ratio of the last two.
      left = length * length / last_length;
    }
    return true;
  }

  /// Whether one step has shown already that this face is not the solution's.
  bool plainly_wrong() const {
    const Vector& bound = task_.penalty.weights();
    for (int k = 0; k < v_.size(); ++k) {
      if (std::abs(v_[k]) > tuning::face::plainly_outside * bound[k]) return true;
    }
    return false;
  }

  /// Releases the rows whose multiplier left its bounds, and holds those that changed sign.
  int change(const Certifier& certifier) {
    const Vector& bound = task_.penalty.weights();
    certifier.significant_differences(x_, z_);
    int changes = 0;
    for (int k = 0; k < v_.size(); ++k) {
      const bool wrong = active_[k] != 0
                             ? std::abs(v_[k]) > bound[k] * (1 + tuning::face::release_margin)
                             : z_[k] * v_[k] < 0;
      if (!wrong) continue;
      active_[k] = static_cast<char>(active_[k] == 0);
      v_[k] = std::copysign(bound[k], v_[k]);
      ++changes;
    }
    return changes;
  }

  void copy_to(Iterate& point) const {
    point.x = x_;
    point.v = v_;
    point.zero = active_;
  }

 private:
  /// The paper's system (B + βΓ)d = −(∇f + βCᵀξ), with βγ = gamma_ on the active rows. In place of
  /// (MinSub), their multipliers move by γ·c·x, as in the method of multipliers.
  bool step() {
    task_.penalty.apply_rounded(x_, 0, z_);
    v_ += gamma_.cwiseProduct(z_);
    dx_ = at_.gradient;
    task_.penalty.add_transposed(v_, dx_);
    dx_ = -dx_;
    if (!task_.newton.solve(dx_)) return false;
    x_ += task_.loss.trusted_share(x_, dx_) * dx_;
    // Updating v by the step, not from the new x, keeps γ times x's rounding out of the gradient.
    task_.penalty.apply(dx_, z_);
    v_ += gamma_.cwiseProduct(z_);
    return true;
  }

  const Task& task_;
  LossScale scale_;
  Vector x_, v_, z_, dx_, stiffness_, gamma_;
  std::vector<char> active_;
  Evaluation at_;
};

}  // namespace

Iterate take_gsom_steps(const Task& task, const Iterate& start, int rounds, bool record,
                        double hopeless_gap) {
  Certifier certifier(task.loss, task.penalty);
  Face face(task, start);
  Iterate best, trial;
  const auto judge = [&] {
    face.copy_to(trial);
    certifier.snap_and_certify(trial);
  };
  int last_changes = task.penalty.rows() + 1;
  for (int round = 0; round < rounds && !task.monitor.halt() && face.begin(); ++round) {
    const bool wrong = face.plainly_wrong();
    if (wrong) judge();
    // A point that may be returned needs its zeros exact.
    if (!wrong || task.monitor.met(trial.certificate)) {
      if (!face.finish()) break;
      judge();
    }
    if (!std::isfinite(trial.certificate.gap)) break;
    if (record) task.monitor.record("gsom", trial.certificate);
    const bool was_met = task.monitor.met(best.certificate);
    // With no penalty this is Newton's method, whose gap need not fall until it is near the end.
    const bool descended = task.penalty.rows() == 0 && !was_met &&
                           trial.certificate.objective < best.certificate.objective;
    const bool gained = descended || trial.certificate.gap < best.certificate.gap / 2;
    if (descended || trial.certificate.gap < best.certificate.gap) std::swap(best, trial);
    if (best.certificate.gap > hopeless_gap) break;
    // Ties make the active set cycle at an optimal point, so it is the certificate that ends this.
    if (was_met ||
        best.certificate.gap < tuning::certificate::beyond_doubt * task.monitor.tolerance())
      break;
    const int changes = face.change(certifier);
    if (changes == 0 && (task.monitor.met(best.certificate) || !gained)) break;
    if (changes > last_changes && !gained) break;
    last_changes = changes;
  }
  return best;
}

}  // namespace gsom
