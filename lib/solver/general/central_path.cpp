#include "solver/general/central_path.hpp"

#include <algorithm>

#include "solver/constraints.hpp"

namespace gsom {

CentralPath::CentralPath(const Task& task, const AllRows& rows, StepSystem& system)
    : task_(task), rows_(rows), system_(system), x_(task.loss.start()) {
  if (const Constraints* constraints = task.penalty.constraints())
    constraints->enforce(x_.high, x_.low);
  const int penalised = rows.penalised(), constrained = rows.count() - penalised;
  const LossScale scale = task.loss.scale();
  const Array z = rows.values(x_), margins = scale.x * rows.lengths;
  parts_.resize(rows.count() + penalised);
  parts_ << z.max(0) + margins, ((-z).max(0) + margins).head(penalised);

  // A constraint's multiplier may have to balance the loss's slope, or the penalty's.
  Evaluation at;
  task.loss.evaluate(x_.high, at);
  double product = scale.curvature * scale.x * scale.x + at.gradient.cwiseAbs().mean() * scale.x;
  if (penalised > 0) product += (rows.weights.array() * margins.head(penalised)).mean();
  rooms_.resize(parts_.size());
  rooms_ << rows.weights, product / parts_.segment(penalised, constrained), rows.weights;
  v_ = WideVector(Vector::Zero(rows.count()));
  v_.high.tail(constrained) = -rooms_.segment(penalised, constrained);
}

Vector CentralPath::by_row(const Array& pairs, double sign) const {
  Vector sums = pairs.head(rows_.count());
  sums.head(rows_.penalised()) += sign * pairs.tail(rows_.penalised()).matrix();
  return sums;
}

/// Newton's step towards these values of the pairs' products.
bool CentralPath::aim_at(const Array& products) {
  dx_ = -residual_;
  dv_ = by_row(products / rooms_, -1) - values_;
  if (!system_.solve(dx_, dv_)) return false;
  room_steps_.resize(rooms_.size());
  room_steps_ << -dv_, dv_.head(rows_.penalised());
  part_steps_ = (products - parts_ * room_steps_) / rooms_ - parts_;
  return true;
}

double CentralPath::longest_step() const {
  const double speed = (-part_steps_ / parts_).max(-room_steps_ / rooms_).maxCoeff();
  return std::min(1 / std::max(1.0, speed / tuning::path::most_of_the_way),
                  task_.loss.trusted_share(x_.high, dx_));
}

/// Of each pair, the one that the predictor shrinks faster is heading for zero (Tapia's test). That
/// needs no scale, which for a row of an ill-conditioned penalty could be almost anything.
void CentralPath::read_signs() {
  const Array stays = (part_steps_ / parts_ > room_steps_ / rooms_).cast<double>();
  signs_ = by_row(stays, -1).cast<int>();
}

bool CentralPath::step() {
  Evaluation at;
  task_.loss.evaluate(x_.high, at);
  values_ = rows_.values(x_);
  residual_ = rows_.residual(at.gradient, v_);
  if (!system_.factor(x_.high, at, compliance()) || !aim_at(Array::Zero(parts_.size())))
    return false;
  read_signs();

  const double reach = longest_step();
  const double fall =
      ((parts_ + reach * part_steps_) * (rooms_ + reach * room_steps_)).sum() / products();
  const double tau = fall * fall * fall * products() / static_cast<double>(parts_.size());
  // The second-order term overshoots where the predictor does.
  const double trust = std::min(1.0, tuning::path::correction_per_reach * reach);
  if (!aim_at(tau - trust * part_steps_ * room_steps_)) return false;

  const double step = longest_step();
  x_.advance(step, dx_);
  v_.advance(step, dv_);
  parts_ += step * part_steps_;
  rooms_ += step * room_steps_;
  return true;
}

}  // namespace gsom
