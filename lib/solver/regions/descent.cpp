#include "solver/regions/descent.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/losses/gaussian.hpp"
#include "solver/methods/by_cuts.hpp"
#include "solver/regions/regions.hpp"
#include "solver/regions/tuning.hpp"
#include "solver/trees/trees.hpp"

namespace gsom {
namespace {

/// Worked out from the step, so that it is accurate however small it is beside the penalty.
double change_in_penalty(const Links& links, const Vector& x, const Vector& step) {
  double change = 0;
  links.for_each([&](int, const Link& link) {
    const double before = link.difference(x), move = link.difference(step), after = before + move;
    change += link.capacity * (before * after > 0 ? (before > 0 ? move : -move)
                                                  : std::abs(after) - std::abs(before));
  });
  return change;
}

/// The share of a step after which the ends of a link first meet. No link may be at zero.
double first_meeting(const Links& links, const Vector& x, const Vector& step) {
  double fastest = 0;
  links.for_each([&](int, const Link& link) {
    fastest = std::max(fastest, -link.difference(step) / link.difference(x));
  });
  return 1 / fastest;
}

/// x + share·step, but with the unknowns that have met on the way at their weighted mean.
Vector stick_together(const Links& links, const Vector& x, const Vector& step, double share,
                      const Vector& weights) {
  const Regions met(links, [&](const Link& link) {
    return 1 / (-link.difference(step) / link.difference(x)) <= share &&
           link.difference(step) * link.difference(x) < 0;
  });
  const Vector moved = x + share * step, anchors = met.values(moved);
  const Vector offsets = met.sums(weights.cwiseProduct(moved - met.spread(anchors)));
  return met.spread(anchors + offsets.cwiseQuotient(met.sums(weights)));
}

}  // namespace

Descent::Descent(const Regression& loss, const Links& links, Monitor& monitor, Vector x)
    : loss_(loss),
      a_(*loss.design()),
      links_(links),
      monitor_(monitor),
      x_(std::move(x)),
      flow_(Vector::Zero(links.count())),
      pull_to_zero_(Vector::Zero(links.nodes())),
      fuses_(links.differences() > 0),
      fall_(tuning::regions::first_fall) {
  links.for_each([&](int, const Link& link) {
    if (link.grounded()) pull_to_zero_[link.from] += link.capacity;
  });
}

bool Descent::find_proximal_point() {
  const Vector stiffness = stiffness_ * curvature_;
  const Vector target = x_ - at_.gradient.cwiseQuotient(stiffness);
  if (fuses_) {
    const Gaussian nearness(target, stiffness, loss_.scale().x);
    Monitor quiet = monitor_.inner(0);
    const CutsTask task{nearness, links_, quiet, !x_.isZero(0)};
    proximal_ = x_;
    return (may_suit_trees(nearness, links_.differences()) &&
            solve_on_trees(task, proximal_, flow_)) ||
           solve_by_cuts(task, proximal_, flow_);
  }
  const Eigen::ArrayXd wanted = stiffness.cwiseProduct(x_) - at_.gradient;
  const Eigen::ArrayXd pull = wanted.min(pull_to_zero_.array()).max(-pull_to_zero_.array());
  proximal_ = (wanted - pull) / stiffness.array();
  links_.for_each([&](int k, const Link& link) {
    flow_[k] = link.capacity / pull_to_zero_[link.from] * pull[link.from];
  });
  return true;
}

Certificate Descent::judge() {
  loss_.evaluate(x_, at_, row_slopes_);
  const double typical = loss_.scale().curvature;
  if (a_.matrix_free()) {
    // The estimates of single columns are too noisy to do any good.
    curvature_.setConstant(
        x_.size(), std::max(at_.curvature.mean(), tuning::regions::least_curvature * typical));
  } else {
    curvature_ =
        (at_.curvature.array() > 0)
            .select(at_.curvature.cwiseMax(tuning::regions::least_curvature * typical), typical);
  }
  if (!at_.gradient.allFinite() || !find_proximal_point()) return {};
  const Certificate certificate = certify_flow(loss_, at_, links_, x_, flow_);
  cost_ = certificate.objective;
  return certificate;
}

Descent::Move Descent::measure(const Regressors& a, const Links& links, const Vector& from,
                               const Vector& to) const {
  const Vector step = to - from;
  Move move{a.times(step)};
  move.curvature = at_.row_curvature.dot(move.image.cwiseAbs2());
  move.change =
      row_slopes_.dot(move.image) + move.curvature / 2 + change_in_penalty(links, from, step);
  return move;
}

void Descent::take_proximal_step() {
  using namespace tuning::regions;
  for (int tries = 0; tries < most_tries; ++tries) {
    const double length = curvature_.dot((proximal_ - x_).cwiseAbs2());
    if (length == 0) return;
    const Move move = measure(a_, links_, x_, proximal_);
    // A step lowers the cost if it meets less than twice the curvature that it allowed for.
    const double met = move.curvature / length;
    const bool lowers = met < stiffness_margin * stiffness_;
    stiffness_ = std::max(stiffness_margin * met, stiffness_ / stiffness_fall);
    if (lowers) {
      x_ = proximal_;
      row_slopes_ += at_.row_curvature.cwiseProduct(move.image);
      return;
    }
    if (!find_proximal_point()) return;
  }
}

void Descent::sweep_coordinates() {
  const bool unweighted = at_.row_curvature.isOnes(0);
  const auto sweep = [&](const auto& a) {
    for (int j = 0; j < x_.size(); ++j) {
      const double wanted = curvature_[j] * x_[j] - a.col(j).dot(row_slopes_);
      const double value =
          (wanted - std::clamp(wanted, -pull_to_zero_[j], pull_to_zero_[j])) / curvature_[j];
      const double step = value - std::exchange(x_[j], value);
      if (step == 0) continue;
      if (unweighted) {
        row_slopes_ += step * a.col(j);
      } else {
        row_slopes_ += step * a.col(j).cwiseProduct(at_.row_curvature);
      }
    }
  };
  for (int pass = 0; pass < tuning::regions::coordinate_sweeps; ++pass) {
    if (a_.dense() != nullptr) {
      sweep(*a_.dense());
    } else {
      sweep(*a_.sparse());
    }
  }
}

/// Returns whether any regions met.
bool Descent::descend_on_face(double fall) {
  using namespace tuning::regions;
  const Regions face = Regions::of(links_, x_);
  if (face.count() == 0) return false;
  const auto a = a_.merged(face.labels(), face.count());
  const Links between = face.links_between(links_);
  const Vector values = face.values(x_);
  Vector diagonal = face.sums(curvature_);
  if (fuses_ && !a_.matrix_free())
    diagonal = a->column_squares(at_.row_curvature).cwiseMax(least_curvature * diagonal);

  Vector residual = -a->transposed_times(row_slopes_);
  between.for_each([&](int, const Link& link) {
    const double pull = std::copysign(link.capacity, link.difference(values));
    residual[link.from] -= pull;
    if (!link.grounded()) residual[link.to] += pull;
  });
  Vector step = Vector::Zero(face.count()), direction = step;
  double first = 0, last = 1;
  for (int round = 0; round < most_conjugate_steps; ++round) {
    const Vector guess = residual.cwiseQuotient(diagonal);
    const double size = guess.dot(residual);
    if (round == 0) first = size;
    if (!(size > fall * fall * first)) break;
    if (round > 0 && round % steps_between_looks == 0 &&
        (first_meeting(between, values, step) < 1 || monitor_.cancelled()))
      break;
    direction = guess + size / std::exchange(last, size) * direction;
    const Vector image = a->times(direction), pushed = at_.row_curvature.cwiseProduct(image);
    // With more regions than rows there are flat directions, which end only where regions meet.
    const double length =
        size / std::max(image.dot(pushed),
                        least_curvature * least_curvature * diagonal.dot(direction.cwiseAbs2()));
    step += length * direction;
    residual -= length * a->transposed_times(pushed);
  }
  if (!step.allFinite()) return false;

  const double meeting = first_meeting(between, values, step);
  const double shortest = std::min(1.0, meeting);
  double share = 1;
  for (int tries = 1;; ++tries) {
    const Vector moved = meeting > 1 ? Vector(values + step)
                                     : stick_together(between, values, step, share, diagonal);
    if (const Move move = measure(*a, between, values, moved); move.change < 0) {
      x_ = face.spread(moved);
      row_slopes_ += at_.row_curvature.cwiseProduct(move.image);
      return meeting <= 1;
    }
    if (share == shortest) return false;
    share = tries < most_tries ? std::max(shortest, shortening * share) : shortest;
  }
}

/// Goes back towards `from` until the true cost is no higher than it was there.
void Descent::search_line(const Vector& from) {
  const Vector step = x_ - from;
  const double allowed = cost_ + tuning::certificate::cost_rounding * std::abs(cost_);
  double share = loss_.trusted_share(from, step);
  for (int tries = 0; tries < tuning::regions::most_tries; ++tries, share /= 2) {
    if (share < 1) x_ = from + share * step;
    double cost = loss_.value(x_);
    links_.for_each(
        [&](int, const Link& link) { cost += link.capacity * std::abs(link.difference(x_)); });
    if (cost <= allowed) return;
  }
  x_ = from;
}

void Descent::improve(double wanted_fall) {
  using namespace tuning::regions;
  const Vector from = x_;
  if (fuses_ || a_.matrix_free()) {
    take_proximal_step();
  } else {
    sweep_coordinates();
  }
  int faces = 0;
  while (faces < most_faces && descend_on_face(std::max(fall_, first_fall * wanted_fall))) ++faces;
  fall_ = faces > 0 ? first_fall : std::max(least_fall, fall_ * fall_);
  if (!loss_.constant_hessian()) search_line(from);
}

}  // namespace gsom
