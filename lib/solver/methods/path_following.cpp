#include "solver/methods/path_following.hpp"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>
#include <vector>

#include "solver/blocks.hpp"
#include "solver/losses/separable.hpp"
#include "solver/tuning.hpp"

namespace gsom {

namespace {

/// A zero count falls until its curvature is about the penalty's weight, and Newton's method would
/// take an iteration for each factor of e on the way.
void sink_zero_counts(const Task& task, Vector& x) {
  const auto* loss = dynamic_cast<const Separable*>(&task.loss);
  const double weakest = task.weakest_curvature();
  for (int i = 0; loss != nullptr && i < x.size(); ++i) {
    if (loss->falling_direction(i) != 0)
      x[i] += loss->falling_direction(i) *
              std::log(std::max(
                  1.0, tuning::path::sinking_margin * loss->term(i, x[i]).curvature / weakest));
  }
}

using tuning::path::most_of_the_way;

double larger(double a, double b) { return std::max(a, b); }

/// A variable before and after a step.
struct Move {
  double from = 0, to = 0;
};

/// Holds whichever of the two falls faster where their product is `product`, if it would pass 0.
void stop_short(Move& a, Move& b, double product) {
  const bool a_faster = a.to * b.from < b.to * a.from;
  Move &fast = a_faster ? a : b, &slow = a_faster ? b : a;
  if (fast.to > (1 - most_of_the_way) * fast.from) return;
  slow.to = std::max(slow.to, tuning::path::least_kept * slow.from);
  fast.to = std::max(fast.to, std::min(fast.from, product / slow.to));
}

}  // namespace

PathFollowing::PathFollowing(const Task& task, const Iterate& start, Pace pace)
    : task_(task),
      certifier_(task.loss, task.penalty),
      x_(start.x),
      v_(start.v),
      pace_(pace),
      setbacks_left_(pace == Pace::careful ? 0 : tuning::path::setbacks) {
  if (!task.warm) sink_zero_counts(task, x_);
  task.penalty.apply(x_, z_);
  certificate_ = certifier_.judge(x_, v_, z_);
  task.penalty.stiffness(certifier_.evaluation().curvature,
                         tuning::newton::least_curvature_in_stiffness * task.weakest_curvature(),
                         stiffness_);
  if (task.warm) {
    start_warm((pace == Pace::after_sweeps ? tuning::path::gap_after_sweeps : 1) *
               certificate_.gap * certificate_.size);
  } else {
    start_cold();
  }
  certificate_ = certifier_.judge(x_, v_, z_);
  for (Array* array : {&dp_, &dq_, &dv_, &inverse_room_up_, &inverse_room_down_, &target_up_,
                       &target_down_, &speed_})
    array->resize(v_.size());
  for (Vector* vector : {&weights_, &pull_}) vector->resize(v_.size());
}

void PathFollowing::start_cold() {
  const auto weights = task_.penalty.weights().array();
  const auto z = z_.array();
  const Array least = tuning::path::least_margin * task_.loss.scale().x *
                      (task_.loss.scale().curvature / stiffness_.array()).sqrt();
  const Array margin = least.max((weights * z.abs()).sum() / weights.sum());
  v_.setZero();
  room_up_ = room_down_ = weights;
  p_ = z.max(0) + margin;
  q_ = (-z).max(0) + margin;
}

/// Moves each row the shortest way, in its own units, to where both of its products are τ.
void PathFollowing::start_warm(double gap) {
  const Vector& weights = task_.penalty.weights();
  const double tau = 2 * std::max(gap, tuning::path::least_warm_gap * task_.loss.scale().cost) /
                     task_.penalty.rows();
  for (Array* array : {&p_, &q_, &room_up_, &room_down_}) array->resize(v_.size());
  for_each_index(v_.size(), [&](int k) {
    const double stiffness = tuning::path::warm_stiffening * stiffness_[k];
    const auto room = [&](double side) {
      const double lean = weights[k] - side * (v_[k] + stiffness * z_[k]);
      const double root = std::sqrt(lean * lean + 4 * stiffness * tau);
      return lean > 0 ? (lean + root) / 2 : 2 * stiffness * tau / (root - lean);
    };
    const double up = room(1), down = room(-1);
    const double small = std::min(up, down) * std::min(1.0, 2 * weights[k] / (up + down));
    room_up_[k] = up <= down ? small : 2 * weights[k] - small;
    room_down_[k] = up <= down ? 2 * weights[k] - small : small;
    v_[k] = (room_down_[k] - room_up_[k]) / 2;
    p_[k] = tau / room_up_[k];
    q_[k] = tau / room_down_[k];
  });
}

/// With r = Cx − t₊/(λ − v) + t₋/(λ + v) for the products' targets t₊ and t₋:
///   (B + CᵀWC)dx = −(∇f + Cᵀv) − CᵀWr,   dv = W(C·dx + r).
bool PathFollowing::find_direction() {
  for_blocks(v_.size(), [&](Block in) {
    in(pull_) = -in(weights_) * (in(z_)-in(target_up_) + in(target_down_));
  });
  dx_ = -certifier_.residual();
  task_.penalty.add_transposed(pull_, dx_);
  if (!task_.newton.solve(dx_)) return false;
  task_.penalty.apply(dx_, dz_);
  const auto follow = [&](Block in) {
    in(dv_) = in(weights_)*in(dz_)-in(pull_);
    const auto up = in(dv_)*in(inverse_room_up_);
    const auto down = in(dv_)*in(inverse_room_down_);
    in(dp_) = in(target_up_) + in(p_) * (up - 1);
    in(dq_) = in(target_down_)-in(q_) * (down + 1);
    in(speed_) =
        up.max(-down).max(-in(dp_) / in(p_)).max(-in(dq_) / in(q_)).max(tuning::path::least_speed);
    return in(speed_).maxCoeff();
  };
  top_speed_ = sum_blocks(v_.size(), follow, larger);
  return true;
}

double PathFollowing::longest_step(double share_blocked) const {
  const int rows = static_cast<int>(speed_.size());
  if (!bold() || share_blocked * rows < 1) return 1 / top_speed_;
  // A sample will do, but it must not fall into step with a grid: hence Knuth's hashing factor.
  constexpr auto scatter = 2654435761ULL;
  const int samples = std::min(rows, tuning::path::sampled_rows);
  std::vector<double> sample(speed_.begin(), speed_.begin() + samples);
  for (int i = 0; i < samples && samples < rows; ++i) {
    sample[i] = speed_[static_cast<Eigen::Index>(i * scatter % rows)];
  }
  const int blocked = static_cast<int>(share_blocked * samples);
  std::partial_sort(sample.begin(), sample.begin() + blocked + 1, sample.end(), std::greater());
  return 1 / sample[blocked];
}

double PathFollowing::mean_product(double step) const {
  const auto products = [&](Block in) {
    return ((in(p_) + step * in(dp_)).max(0) * (in(room_up_)-step * in(dv_)).max(0) +
            (in(q_) + step * in(dq_)).max(0) * (in(room_down_) + step * in(dv_)).max(0))
        .sum();
  };
  return sum_blocks(v_.size(), products) / static_cast<double>(v_.size()) / 2;
}

double PathFollowing::safe_dual_step() const {
  const auto fastest = [&](Block in) {
    return (in(dv_)*in(inverse_room_up_)).max(-in(dv_)*in(inverse_room_down_)).maxCoeff();
  };
  return most_of_the_way /
         std::max(sum_blocks(v_.size(), fastest, larger), tuning::path::least_speed);
}

bool PathFollowing::costly() const {
  return !task_.newton.leaves_rows_out() &&
         task_.newton.column_height() > tuning::path::costly_column_height;
}

void PathFollowing::advance(double step, double held_product) {
  const double dual_step =
      bold() && costly() ? std::min(step, tuning::path::dual_boldness * safe_dual_step()) : step;
  for_blocks(x_.size(), [&](Block in) { in(x_) += step * in(dx_); });
  for_each_index(v_.size(), [&](int k) {
    z_[k] += step * dz_[k];
    const double change = dual_step * dv_[k];
    Move p{p_[k], p_[k] + step * dp_[k]}, up{room_up_[k], room_up_[k] - change};
    Move q{q_[k], q_[k] + step * dq_[k]}, down{room_down_[k], room_down_[k] + change};
    v_[k] += change;
    if (bold() && step * speed_[k] > tuning::path::holding_margin * most_of_the_way) {
      stop_short(p, up, held_product);
      stop_short(q, down, held_product);
      const double held_up = up.to - (up.from - change), held_down = down.to - (down.from + change);
      v_[k] += held_down - held_up;
      up.to -= held_down;
      down.to -= held_up;
    }
    p_[k] = p.to;
    q_[k] = q.to;
    room_up_[k] = up.to;
    room_down_[k] = down.to;
  });
}

/// Gondzio's corrector: aims the products that a longer step would leave far from τ back towards
/// it.
bool PathFollowing::correct_centring(double tau) {
  using namespace tuning::path;
  const double possible = longest_step(0);
  if (possible > long_enough) return true;
  const double step = std::min(1.0, aimed_factor * possible + aimed_extra);
  const double low = tau / centred, high = tau * centred;
  const auto change = [&](double product) {
    return std::max(std::clamp(product, low, high) - product, -high);
  };
  Array up(v_.size()), down(v_.size());
  for_each_index(v_.size(), [&](int k) {
    up[k] = target_up_[k] +
            change((p_[k] + step * dp_[k]) * (room_up_[k] - step * dv_[k])) * inverse_room_up_[k];
    down[k] = target_down_[k] + change((q_[k] + step * dq_[k]) * (room_down_[k] + step * dv_[k])) *
                                    inverse_room_down_[k];
  });
  const auto swap_targets = [&] {
    target_up_.swap(up);
    target_down_.swap(down);
    return find_direction();
  };
  return swap_targets() && (longest_step(0) >= possible || swap_targets());
}

/// Holding a multiplier back can undo many steps near the end, where those that are not unique
/// still move far. If that costs many factorisations, such a step is shortened towards the safe
/// one.
void PathFollowing::take_step(double step, double safe, double product, double tau) {
  const double worst = tuning::path::tolerated_setback * certificate_.progress;
  const auto try_step = [&](double length) {
    advance(length, ((1 - length) * product + length * tau) / 2);
    certificate_ = certifier_.judge(x_, v_, z_);
  };
  if (!costly() || step <= safe) return try_step(step);
  const std::tuple start{x_, v_, z_, p_, q_, room_up_, room_down_};
  for (int tries = 0; tries < tuning::path::bold_tries; ++tries, step = (step + safe) / 2) {
    try_step(step);
    if (certificate_.progress <= worst) return;
    std::tie(x_, v_, z_, p_, q_, room_up_, room_down_) = start;
  }
  try_step(safe);
}

bool PathFollowing::step() {
  const double weakest = task_.weakest_curvature();
  const Evaluation& at = certifier_.evaluation();
  if (!task_.loss.constant_hessian()) {
    task_.penalty.stiffness(at.curvature, tuning::newton::least_curvature_in_stiffness * weakest,
                            stiffness_);
  }
  const double limit = task_.newton.stiffness_limit();
  for_blocks(v_.size(), [&](Block in) {
    in(inverse_room_up_) = in(room_up_).inverse();
    in(inverse_room_down_) = in(room_down_).inverse();
    // The last term is a proximal one on v. It caps the weights, and does not move the solution.
    in(weights_) = (in(p_)*in(inverse_room_up_) + in(q_)*in(inverse_room_down_) +
                    (limit * in(stiffness_)).inverse())
                       .inverse();
    in(target_up_).setZero();
    in(target_down_).setZero();
  });
  if (!task_.newton.factor(task_.loss, at, tuning::path::least_curvature * weakest, task_.penalty,
                           weights_)) {
    return false;
  }

  // The predictor aims at τ = 0. How far it gets sets the corrector's τ, by Mehrotra's cube rule.
  if (!find_direction()) return false;
  const double now = mean_product(0);
  const double reach =
      std::min(longest_step(tuning::path::blocked_in_predictor), task_.loss.trusted_share(x_, dx_));
  const double fall = mean_product(reach) / now;
  // Rows that are held back leave a residual, and products far below its cost jam the path.
  const double residual_per_product = certificate_.residual_cost / (2 * task_.penalty.rows());
  const double least_tau =
      std::min(now / 2, tuning::path::least_tau_of_residual * residual_per_product);
  const double tau = std::max(now * fall * fall * fall, least_tau);
  // The second-order term overshoots in a row where the predictor does.
  const double most_correction =
      bold() ? 1 : std::min(1.0, tuning::path::correction_per_reach * reach);
  for_blocks(v_.size(), [&](Block in) {
    const auto second_order =
        in(dv_) * (tuning::path::trusted_overshoot / in(speed_)).min(most_correction);
    in(target_up_) = (tau + in(dp_)*second_order) * in(inverse_room_up_);
    in(target_down_) = (tau - in(dq_)*second_order) * in(inverse_room_down_);
  });
  if (!find_direction()) return false;
  for (int round = 0; costly() && round < tuning::path::correctors; ++round) {
    const double possible = longest_step(0);
    if (!correct_centring(tau)) return false;
    if (longest_step(0) <= possible) break;
  }

  const double safe = most_of_the_way * longest_step(0);
  const double boldness = v_.size() >= tuning::path::rows_of_a_large_map && !costly()
                              ? tuning::path::boldness_on_a_large_map
                              : tuning::path::boldness;
  const double daring =
      std::min(most_of_the_way * std::min(1.0, longest_step(tuning::path::blocked_in_step)),
               boldness * safe);
  const double step = std::min(std::max(safe, daring), task_.loss.trusted_share(x_, dx_));
  const Certificate before = certificate_;
  take_step(step, safe, now, tau);
  const double tolerated = pace_ == Pace::after_sweeps ? tuning::path::rise_after_sweeps : 1;
  if (!(certificate_.progress < tolerated * before.progress ||
        certificate_.objective < before.objective)) {
    --setbacks_left_;
  }
  return true;
}

void PathFollowing::copy_to(Iterate& point) const {
  point.x = x_;
  point.certificate = certificate_;
  point.v.resize(v_.size());
  point.zero.resize(v_.size());
  for_each_index(v_.size(), [&](int k) {
    point.v[k] = v_[k];
    point.zero[k] =
        static_cast<char>(std::abs(z_[k]) * stiffness_[k] < std::min(room_up_[k], room_down_[k]));
  });
}

// Each step is Newton's for ∇f + Cᵀv = 0, and sends the flagged rows to zero by the method of
// multipliers. Their weights are by now as large as GSOM's γ, and the other rows' weights keep them
// on their sides. The multipliers that this gives may be far out of bounds, since they are not
// unique, so the path's own certify the point.
Iterate PathFollowing::pin_zeros() const {
  const Penalty& penalty = task_.penalty;
  Iterate point;
  copy_to(point);
  Evaluation at = certifier_.evaluation();
  Vector v = v_, z, dx;
  for (int step = 0; step < tuning::pinning::steps; ++step) {
    if (step > 0) task_.loss.evaluate(point.x, at);
    penalty.apply_rounded(point.x, 0, z);
    for_each_index(v.size(), [&](int k) { v[k] += point.zero[k] * weights_[k] * z[k]; });
    dx = at.gradient;
    penalty.add_transposed(v, dx);
    if (!task_.newton.solve(dx)) return {};
    point.x -= dx;
    penalty.apply(dx, z);
    for_blocks(v.size(), [&](Block in) { in(v) -= in(weights_)*in(z); });
  }
  penalty.apply_rounded(point.x, tuning::pinning::reached * task_.loss.scale().x, z);
  for_each_index(
      v.size(), [&](int k) { point.zero[k] = static_cast<char>(point.zero[k] != 0 && z[k] == 0); });
  Certifier(task_.loss, penalty).snap_and_certify(point);
  return point;
}

}  // namespace gsom
