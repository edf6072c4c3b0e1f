#include "solver/methods/first_order_start.hpp"

#include <algorithm>
#include <utility>

#include "solver/losses/separable.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// Coordinate ascent on the dual of the loss's quadratic model, with Nesterov's momentum. The model
/// has ∇f + Cᵀv = 0 at x = centre − compliance·Cᵀv, and each row in turn moves its multiplier to
/// bring c·x towards zero.
class DualAscent {
 public:
  DualAscent(const Penalty& penalty, const Vector& v) : penalty_(penalty), v_(v), last_v_(v) {}

  /// Takes the model at x. The curvature must be positive.
  void set_model(const Vector& x, const Evaluation& at) {
    compliance_ = at.curvature.cwiseInverse();
    centre_ = x - compliance_.cwiseProduct(at.gradient);
    penalty_.stiffness(at.curvature, 0, steps_);
    steps_ *= tuning::first_order::damping;
    x_ = x_of(v_);
    last_x_ = sweeps_ == 0 ? x_ : x_of(last_v_);
  }

  void sweep() {
    const double momentum = sweeps_ / (sweeps_ + tuning::first_order::momentum_delay);
    ++sweeps_;
    last_x_ = x_ + momentum * (x_ - last_x_);
    x_.swap(last_x_);
    const auto move_row = [momentum, x = x_.data(), compliance = compliance_.data(), v = v_.data(),
                           last_v = last_v_.data(), steps = steps_.data(),
                           bounds = penalty_.weights().data()](int k, auto c) {
      const double ahead = v[k] + momentum * (v[k] - last_v[k]);
      const double next = std::min(std::max(ahead + steps[k] * c.dot(x), -bounds[k]), bounds[k]);
      last_v[k] = std::exchange(v[k], next);
      c.for_each([&, pull = ahead - next](auto places, Pair entries) {
        places.add(places.read(compliance) * entries * pull, x);
      });
    };
    penalty_.for_independent_rows(
        [&](int first, int last) { penalty_.visit_rows(first, last, move_row); });
  }

  int sweeps() const { return sweeps_; }

  void copy_to(Iterate& point) const {
    point.x = x_of(v_);
    point.v = v_;
    for (int k = 0; k < v_.size(); ++k) {
      point.zero[k] = static_cast<char>(std::abs(v_[k]) < penalty_.weights()[k]);
    }
  }

 private:
  Vector x_of(const Vector& v) const {
    Vector pull = Vector::Zero(centre_.size());
    penalty_.add_transposed(v, pull);
    return centre_ - compliance_.cwiseProduct(pull);
  }

  const Penalty& penalty_;
  Vector v_, last_v_, x_, last_x_, centre_, compliance_, steps_;
  int sweeps_ = 0;
};

}  // namespace

bool improve_start(const Task& task, Iterate& point) {
  using namespace tuning::first_order;
  if (dynamic_cast<const Separable*>(&task.loss) == nullptr) return false;
  const bool large = task.penalty.unknowns() >= large_size;
  // For counts each burst needs a new model, which only a costly factorisation makes worth while.
  if (!large && !task.loss.constant_hessian()) return false;
  Evaluation at;
  task.loss.evaluate(point.x, at);
  // A missing value makes the dual infinite, and a rough start there costs more than it saves.
  if (at.curvature.minCoeff() <= 0) return false;

  const double needed_gain = large ? least_gain_when_large : least_gain;
  const double enough = task.exact_zeros ? sufficient_gap : task.monitor.tolerance();
  Certifier certifier(task.loss, task.penalty);
  DualAscent ascent(task.penalty, point.v);
  ascent.set_model(point.x, at);
  Iterate trial = point;
  bool improved = false, gaining = true;
  const auto sweep = [&] {
    ascent.sweep();
    if (ascent.sweeps() % burst != 0) return;
    gaining = false;
    if (task.monitor.cancelled()) return;
    ascent.copy_to(trial);
    certifier.certify(trial);
    const double fall = trial.certificate.gap / point.certificate.gap;
    if (!(fall < 1) || trial.certificate.gap > useless_gap) return;
    std::swap(point, trial);
    improved = true;
    gaining = fall <= needed_gain && point.certificate.gap >= enough;
    if (gaining && !task.loss.constant_hessian()) ascent.set_model(point.x, certifier.evaluation());
  };
  if (large && task.exact_zeros && task.newton.awaits_analysis()) {
    task.newton.analyse([&] {
      sweep();
      return gaining;
    });
  }
  while (gaining) sweep();
  // Such a point may be returned as it is.
  if (task.exact_zeros && task.monitor.met(point.certificate)) certifier.snap_and_certify(point);
  if (improved) task.monitor.record("start", point.certificate);
  return improved;
}

}  // namespace gsom
