#include "solver/losses/area_effects.hpp"

#include <limits>
#include <utility>

#include "solver/blocks.hpp"
#include "solver/losses/counts.hpp"

namespace gsom {
namespace {

/// Moves each effect by Halley's step, and its Poisson term along with it. A step d changes the
/// term through its curvature times eᵈ − 1 − d, which for a short step needs no exponential.
void step_on_series(double precision, Terms::Values& effect, Terms& at) {
  constexpr double longest = tuning::losses::longest_series_step;
  const Terms::Values total = at.curvature + precision;
  const Terms::Values pull =
      (-at.slope - precision * effect).min(longest * total).max(-longest * total);
  const Terms::Values d = pull * total / (total.square() + pull * at.curvature / 2);

  // Terms are added two at a time, until the next would be lost in the rounding of the first.
  const double largest = d.abs().maxCoeff<Eigen::PropagateNumbers>();
  Terms::Values power = d.square(), rest = Terms::Values::Zero(d.size());
  double coefficient = 1.0 / 2, share = 1;
  for (int n = 2; share > std::numeric_limits<double>::epsilon(); n += 2) {
    rest += power * (coefficient + coefficient / (n + 1) * d);
    power *= d.square();
    const double shrink = 1.0 / ((n + 1) * (n + 2));
    coefficient *= shrink;
    share *= largest * largest * shrink;
  }
  effect += d;
  at.value += at.slope * d + at.curvature * rest;
  at.slope += at.curvature * (d + rest);
  at.curvature *= 1 + d + rest;
}

}  // namespace

AreaEffects::AreaEffects(std::shared_ptr<const Separable> inner, double deviation)
    : inner_(std::move(inner)), precision_(1 / (deviation * deviation)) {
  Evaluation at;
  inner_->evaluate(inner_->start(), at);
  shrinkage_ = at.curvature.array() / (at.curvature.array() + precision_);
  const double typical = inner_->scale().curvature;
  set_start(inner_->start(), inner_->scale().x, typical * precision_ / (typical + precision_));
  const auto* poisson = dynamic_cast<const Poisson*>(inner_.get());
  exponential_ = poisson != nullptr && !poisson->has_intervals();
}

double AreaEffects::effect(int i, double x, Term& last, double& last_effect) const {
  const auto balance = [&](double v) {
    last = inner_->term(i, x + v);
    last_effect = v;
    return Term{0, last.slope + precision_ * v, last.curvature + precision_};
  };
  const double guess = shrinkage_[i] * (inner_->start_of(i) - x);
  return rising_root(balance, guess, -HUGE_VAL, HUGE_VAL, inner_->scale().x);
}

double AreaEffects::effect(int i, double x) const {
  Term last;
  double last_effect = 0;
  return effect(i, x, last, last_effect);
}

Term AreaEffects::term(int i, double x) const {
  if (!observed(i)) return {};
  Term inner;
  double near = 0;
  const double v = effect(i, x, inner, near);
  return profile(inner, near, v);
}

Term AreaEffects::profile(const Term& inner, double near, double v) const {
  // The value is stationary in v, so the last point tried gives it to rounding.
  const double slope =
      inner.curvature > precision_ ? -precision_ * v : inner.slope + inner.curvature * (v - near);
  return {inner.value + precision_ * near * near / 2, slope,
          inner.curvature * precision_ / (inner.curvature + precision_)};
}

Terms::Values AreaEffects::solve_batch(std::span<const int> members, const Terms::Values& x,
                                       Terms& result) const {
  const double reach = inner_->scale().x, last_step = tuning::losses::last_root_step * reach;
  Terms::Values near(x.size()), step;
  for (int at = 0; at < x.size(); ++at) {
    near[at] = shrinkage_[members[at]] * (inner_->start_of(members[at]) - x[at]);
  }
  inner_->terms(members, x + near, result);
  for (int round = 1;; ++round) {
    if (exponential_) step_on_series(precision_, near, result);
    step = -(result.slope + precision_ * near) / (result.curvature + precision_);
    if (round == tuning::losses::batch_root_rounds || (step.abs() < last_step).all()) break;
    if (exponential_) continue;
    near += step.min(reach).max(-reach);
    inner_->terms(members, x + near, result);
  }
  Terms::Values best = near + step;
  for (int at = 0; at < x.size(); ++at) {
    Term inner{result.value[at], result.slope[at], result.curvature[at]};
    if (!(std::abs(step[at]) < last_step)) best[at] = effect(members[at], x[at], inner, near[at]);
    result.set(at, profile(inner, near[at], best[at]));
  }
  return best;
}

void AreaEffects::terms(std::span<const int> members, const Terms::Values& x, Terms& result) const {
  solve_batch(members, x, result);
}

Vector AreaEffects::effects(const Vector& x) const {
  Vector best(size());
  for_blocks(size(), [&](Block block) {
    Terms unused;
    for_batches(block.first, block.last, [&](std::span<const int> members, int first) {
      const Block in{first, first + static_cast<int>(members.size())};
      in(best) = solve_batch(members, in(x), unused);
    });
  });
  return best;
}

double AreaEffects::common_value(std::span<const int> members, double pull, double low,
                                 double high) const {
  return common_value_from(inner_->common_value(members, pull, low, high), members, pull, low,
                           high);
}

}  // namespace gsom
