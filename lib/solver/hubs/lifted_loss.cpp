#include "solver/hubs/lifted_loss.hpp"

#include <utility>

namespace gsom {

LiftedLoss::LiftedLoss(const Separable& loss, const Vector& more) : loss_(loss), own_(loss.size()) {
  Vector start(own_ + more.size());
  start << loss.start(), more;
  set_start(std::move(start), loss.scale().x, loss.scale().curvature);
}

void LiftedLoss::evaluate(const Vector& x, Evaluation& result) const {
  loss_.evaluate(x.head(own_), result);
  for (Vector* vector : {&result.gradient, &result.curvature})
    vector->conservativeResizeLike(Vector::Zero(size()));
}

LossGap LiftedLoss::gap(const Vector& x, const Evaluation& at, const Vector& residual) const {
  const Evaluation own{at.value, at.gradient.head(own_), at.curvature.head(own_), {}};
  LossGap result = loss_.gap(x.head(own_), own, residual.head(own_));
  result.estimated += residual.tail(size() - own_).lpNorm<1>() * scale().x;
  result.dual = false;
  return result;
}

double LiftedLoss::trusted_share(const Vector& x, const Vector& step) const {
  return curvature_growth() == 0 ? 1 : loss_.trusted_share(x.head(own_), step.head(own_));
}

std::unique_ptr<Smooth> LiftedLoss::model_at(const Vector& x, double damping) const {
  std::unique_ptr<Smooth> model = loss_.model_at(x.head(own_), damping);
  auto lifted =
      std::make_unique<LiftedLoss>(dynamic_cast<const Separable&>(*model), x.tail(size() - own_));
  lifted->owned_ = std::move(model);
  return lifted;
}

}  // namespace gsom
