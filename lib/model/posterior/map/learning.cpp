#include "model/posterior/map/learning.hpp"

#include "base/parallel.hpp"

namespace gsom::posterior {
namespace {

/// Climbs the log posterior in the log of one standard deviation. The plain step, the root of the
/// pulls' ratio, is safe but creeps where the likelihood is flat, so steps lengthen while they keep
/// their direction.
class Climber {
 public:
  /// What to multiply the deviation by. `usual` is its mean under the prior.
  double factor(Pull pull, double deviation, double usual) {
    using namespace tuning::climbing;
    // An exponential prior, on the log scale. It keeps the deviation off zero, where the intervals
    // would claim a certainty that weak data cannot give, and off infinity, where only zeros lead.
    pull = {std::max(pull.up, 0.0) + 1, std::max(pull.down, least_pull) + deviation / usual};
    const double plain = std::log(pull.up / pull.down) / 2;
    errors_away_ = std::abs(pull.up - pull.down) / std::sqrt(pull.up + pull.down);
    // Long steps can also set the scales circling, so each turn lowers the ceiling on them.
    if (plain * last_ < 0) ceiling_ = std::max(ceiling_ / growth, least_boost);
    boost_ =
        std::clamp(plain * last_ > 0 ? boost_ * growth : boost_ / cutback, least_boost, ceiling_);
    last_ = plain;
    return std::exp(std::clamp(boost_ * plain, -longest_step, longest_step));
  }
  /// How far the deviation is from its best value, in its own standard errors.
  double errors_away() const { return errors_away_; }

 private:
  double boost_ = tuning::climbing::cutback, ceiling_ = tuning::climbing::most_boost;
  double last_ = 0, errors_away_ = 0;
};

class ScaleLearner {
 public:
  explicit ScaleLearner(const Learning& learning) : learning_(learning) {}

  Scales next(const Propagation& map, const Sweep& sweep) {
    using namespace tuning::prior;
    Scales scales = map.scales();
    // The trend's deviation is 1/β, so its pulls change sides.
    if (learning_.beta)
      scales.beta /= beta_.factor({sweep.beta.down, sweep.beta.up}, 1 / scales.beta,
                                  usual_trend * map.prior().row_norm());
    if (learning_.area_effects) {
      scales.area_effects *=
          effects_.factor(sweep.area_effects, scales.area_effects, usual_effects);
      scales.area_effects = std::max(scales.area_effects, least_effects);
    }
    if (learning_.noise) {
      scales.noise *= std::pow(noise_.factor(sweep.noise, std::sqrt(scales.noise), usual_noise), 2);
      scales.noise = std::max(scales.noise, least_noise);
    }
    return scales;
  }

  double errors_away() const {
    return std::max({beta_.errors_away(), effects_.errors_away(), noise_.errors_away()});
  }

 private:
  const Learning& learning_;
  Climber beta_, effects_, noise_;
};

/// A scale's information grows with the degrees of freedom that it governs. The effects' are spread
/// thinly over all the areas, and so tell less.
ScaleDoubt doubt_of(const Sweep& sweep, const Learning& learning) {
  using tuning::prior::information_on_scales;
  ScaleDoubt doubt;
  if (learning.beta) doubt.trend = 1 / (std::max(sweep.beta.up, 0.0) + information_on_scales);
  if (learning.area_effects && sweep.moves.cells() > 0) {
    const double freedom = sweep.area_effects.down;
    doubt.effects = 1 / (2 * freedom * freedom / sweep.moves.cells() + information_on_scales);
  }
  return doubt;
}

/// Gives each map, as its prior for the slopes, what all the others say of them.
void share_slopes(std::span<Propagation> maps, const JointSite& prior) {
  const JointSite all = shared_slopes(maps, prior);
  for (Propagation& map : maps) {
    const JointSite& own = map.moments().slope_evidence;
    map.set_slope_prior({all.precision - own.precision, all.shift - own.shift});
  }
}

Sweep sweep_all(std::span<Propagation> maps, double damping, Meter& meter, int threads) {
  const int count = static_cast<int>(maps.size());
  std::vector<Sweep> sweeps(count);
  parallel_for(count, threads, [&](int index, int worker) {
    sweeps[index] = maps[index].sweep(damping, worker, count == 1 ? threads : 1);
    meter.step();
  });
  Sweep all;
  for (const Sweep& sweep : sweeps) all.add(sweep);
  return all;
}

}  // namespace

JointSite shared_slopes(std::span<const Propagation> maps, JointSite prior) {
  for (const Propagation& map : maps) {
    prior.precision += map.moments().slope_evidence.precision;
    prior.shift += map.moments().slope_evidence.shift;
  }
  return prior;
}

Settled settle(std::span<Propagation> maps, const Learning& learning, Meter& meter, int threads) {
  using namespace tuning::sweeps;
  const bool learns = learning.beta || learning.area_effects || learning.noise;
  const bool has_slopes = learning.slope_prior.shift.size() > 0;
  for (Propagation& map : maps) map.set_slope_prior(learning.slope_prior);
  ScaleLearner learner(learning);
  Settled settled;
  Outcome& outcome = settled.outcome;
  while (!maps.empty()) {
    const Sweep sweep = sweep_all(maps, damping_at(outcome.sweeps), meter, threads);
    ++outcome.sweeps;
    if (sweep.broke_down) {
      outcome.status = Status::linear_solver_failed;
      break;
    }
    outcome.last_move = sweep.moves.size();
    settled.doubt = doubt_of(sweep, learning);

    const bool learning_now = learns && outcome.sweeps > before_learning;
    const Scales next = learning_now ? learner.next(maps[0], sweep) : maps[0].scales();
    const bool scales_still =
        !learns || (learning_now && (learner.errors_away() < scale_slack * tolerance ||
                                     outcome.last_move < tolerance / scale_slack));
    if (outcome.sweeps > 1 && outcome.last_move < tolerance && scales_still) break;
    if (meter.cancelled() || outcome.sweeps >= learning.most_sweeps) {
      outcome.status = meter.cancelled() ? Status::cancelled : Status::iteration_limit;
      break;
    }

    if (learning_now) {
      for (Propagation& map : maps) map.set_scales(next);
    }
    if (has_slopes && maps.size() > 1) share_slopes(maps, learning.slope_prior);
  }
  return settled;
}

}  // namespace gsom::posterior
