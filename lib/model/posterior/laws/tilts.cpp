#include "model/posterior/laws/tilts.hpp"

#include <Eigen/Eigenvalues>
#include <numbers>

namespace gsom::posterior {
namespace {

/// The normal law N(a, 1), cut to the positive half-line.
struct HalfNormal {
  double mills = 0;  ///< Φ(a)/φ(a), to which its share of the tilted law is proportional.
  Normal law;
};

HalfNormal cut_at_zero(double a) {
  // Below this the direct formulas cancel, and Laplace's continued fraction converges quickly.
  constexpr double far_left = -12;
  constexpr int fraction_depth = 10;
  // Above this nothing is cut off, and the ratio would overflow.
  constexpr double far_right = 30;
  if (a < far_left) {
    double second = 0;
    for (int k = fraction_depth; k >= 2; --k) second = k / (second - a);
    const double first = 1 / (second - a);
    return {1 / (first - a), {first, first * (second - first)}};
  }
  const double capped = std::min(a, far_right);
  const double mills = std::sqrt(std::numbers::pi / 2) * std::erfc(-capped / std::numbers::sqrt2) *
                       std::exp(capped * capped / 2);
  const double mean = a + 1 / mills;
  return {mills, {mean, 1 - mean / mills}};
}

/// Gauss–Hermite points, and the log weights of ∫ f(z) dz, with the normal density divided out.
template <int Count>
struct Quadrature {
  using Points = Eigen::Array<double, Count, 1>;
  Points at, log_weight;

  /// By Golub and Welsch: the points are the eigenvalues of the polynomials' recurrence.
  Quadrature() {
    Eigen::SelfAdjointEigenSolver<DenseMatrix> recurrence;
    recurrence.computeFromTridiagonal(Vector::Zero(Count),
                                      Vector::LinSpaced(Count - 1, 1, Count - 1).cwiseSqrt());
    at = recurrence.eigenvalues();
    log_weight =
        2 * recurrence.eigenvectors().row(0).transpose().array().abs().log() + at.square() / 2;
  }
};

struct Integrals {
  double floor = 0;  ///< Minus the log density at the peak.
  double mass = 0;   ///< In units of the density at the peak times its deviation and √(2π).
  Normal law;
  double response = 0;
};

template <int Count>
Integrals integrate(const TiltedLaw& law, Normal peak, bool with_response) {
  using Points = typename Quadrature<Count>::Points;
  static const Quadrature<Count> rule;
  const double deviation = std::sqrt(peak.variance);
  const Points away = deviation * rule.at;
  const Term top = law.at(peak.mean);
  Points rise;
  if (law.likelihood->is_plain_count(law.area)) {
    // Most of the time goes here, so the commonest case is written out for vector instructions.
    // The count's mean at the peak is the curvature that it adds.
    const double prior_precision = 1 / law.prior.variance, mean = top.curvature - prior_precision;
    rise = mean * (away.exp() - 1 - away) + away * (top.slope + prior_precision / 2 * away);
  } else {
    for (int k = 0; k < Count; ++k) rise[k] = law.at(peak.mean + away[k]).value - top.value;
  }
  // Far in a tail the loss may overflow, where the density is nothing anyway.
  constexpr double nothing = 600;
  const Points share = (rule.log_weight - (rise < nothing).select(rise, nothing)).exp();
  const double mass = share.sum(), first = (share * away).sum() / mass;
  Integrals sums{
      top.value, mass, {peak.mean + first, (share * away.square()).sum() / mass - first * first}};
  for (int k = 0; with_response && k < Count; ++k) {
    if (rise[k] < nothing)
      sums.response += share[k] / mass * law.likelihood->response(law.area, peak.mean + away[k]);
  }
  return sums;
}

/// A count of zero under a wide prior is a wall on one side and a long slope on the other, which
/// no normal law fits. The trapezoid rule in u, where η = peak + sinh(u), copes with both.
Integrals integrate_lopsided(const TiltedLaw& law, Normal peak, bool with_response) {
  constexpr double spacing = 0.2, negligible_rise = 25;
  constexpr int most_points = 80;
  Integrals sums{law.at(peak.mean).value, 0, {}};
  double first = 0, second = 0;
  for (const int side : {-1, 1}) {
    for (int point = side < 0 ? 0 : 1; point < most_points; ++point) {
      const double away = std::sinh(side * point * spacing);
      const double rise = law.at(peak.mean + away).value - sums.floor;
      if (!(rise < negligible_rise)) break;
      const double share = std::hypot(1, away) * std::exp(-rise);
      sums.mass += share;
      first += share * away;
      second += share * away * away;
      if (with_response)
        sums.response += share * law.likelihood->response(law.area, peak.mean + away);
    }
  }
  first /= sums.mass;
  sums.law = {peak.mean + first, second / sums.mass - first * first};
  sums.response /= sums.mass;
  sums.mass *= spacing / std::sqrt(2 * std::numbers::pi * peak.variance);
  return sums;
}

/// A narrow law is nearly normal, and needs few points.
Integrals integrate(const TiltedLaw& law, Normal peak, bool with_response) {
  constexpr double narrow = 0.4, middling = 0.8, wide_prior = 2.5;
  if (peak.variance < narrow * narrow) return integrate<6>(law, peak, with_response);
  if (peak.variance < middling * middling) return integrate<10>(law, peak, with_response);
  if (law.prior.variance > wide_prior * wide_prior && law.likelihood->family().counts())
    return integrate_lopsided(law, peak, with_response);
  return integrate<20>(law, peak, with_response);
}

}  // namespace

RowTilt tilt_row(Normal cavity, double beta) {
  const double deviation = std::sqrt(cavity.variance);
  const double centre = cavity.mean / deviation, pull = beta * deviation;
  const HalfNormal up = cut_at_zero(centre - pull), down = cut_at_zero(-centre - pull);
  const double p = up.mills / (up.mills + down.mills), q = 1 - p;
  const double apart = up.law.mean + down.law.mean;
  return {{deviation * (p * up.law.mean - q * down.law.mean),
           cavity.variance * (p * up.law.variance + q * down.law.variance + p * q * apart * apart)},
          deviation * (p * up.law.mean + q * down.law.mean)};
}

Term TiltedLaw::at(double predictor) const {
  const Term own = likelihood->loss().term(area, predictor);
  const double away = predictor - prior.mean, precision = 1 / prior.variance, weight = 1 / noise;
  return {weight * own.value + precision * away * away / 2, weight * own.slope + precision * away,
          weight * own.curvature + precision};
}

Normal TiltedLaw::peak(double start) const {
  // In standard deviations. The quadrature makes up for the rest.
  constexpr double near_enough = 0.2;
  constexpr int most_steps = 200;
  double low = -HUGE_VAL, high = HUGE_VAL, here = start, variance = 1;
  // A full Newton step on an exponential can overshoot by far, so steps start short.
  double reach = likelihood->family().counts() ? 1 : HUGE_VAL;
  for (int steps = 0; steps < most_steps; ++steps) {
    const Term term = at(here);
    variance = 1 / term.curvature;
    const double step = -term.slope * variance;
    if (std::abs(step) <= reach &&
        step * step < near_enough * near_enough * std::min(variance, 1.0))
      return {here + step, variance};
    (step > 0 ? low : high) = here;
    here += std::clamp(step, -reach, reach);
    if (std::abs(step) > reach) reach *= 2;
    if (here <= low || here >= high) here = (low + high) / 2;
  }
  return {here, variance};
}

AreaTilt tilt_area(const Likelihood& likelihood, int area, const Cavity& cavity,
                   bool with_response) {
  const EffectLaw& effects = cavity.effects;
  AreaTilt tilt;
  tilt.count = effects.deviation > 0 ? EffectLaw::kinds : 1;
  std::array<double, EffectLaw::kinds> floors{}, responses{};
  for (int kind = 0; kind < tilt.count; ++kind) {
    TiltPart& part = tilt.parts[kind];
    part.prior = {cavity.shared.mean, cavity.shared.variance + effects.variance(kind)};
    const TiltedLaw law{&likelihood, area, part.prior, cavity.noise};
    part.peak = likelihood.observed(area) ? law.peak(cavity.guess) : part.prior;
    const Integrals sums = integrate(law, part.peak, with_response);
    floors[kind] = sums.floor;
    responses[kind] = sums.response;
    part.law = sums.law;
    part.weight =
        effects.share(kind) * sums.mass * std::sqrt(part.peak.variance / part.prior.variance);
  }

  const double lowest = *std::min_element(floors.begin(), floors.begin() + tilt.count);
  double total = 0;
  for (int kind = 0; kind < tilt.count; ++kind)
    total += tilt.parts[kind].weight *= std::exp(lowest - floors[kind]);
  for (int kind = 0; kind < tilt.count; ++kind) {
    tilt.parts[kind].weight /= total;
    tilt.response += tilt.parts[kind].weight * responses[kind];
  }
  return tilt;
}

CellMoments moments_of(const AreaTilt& tilt, const Cavity& cavity) {
  const double origin = tilt.parts[0].law.mean;
  MixtureMoments whole(origin), shared(origin);
  double products = 0;
  Pull effects;
  for (int kind = 0; kind < tilt.count; ++kind) {
    const TiltPart& part = tilt.parts[kind];
    // f and v share the surprise in η in proportion to their variances.
    const double surprise = part.law.mean - part.prior.mean;
    const double of_effect = cavity.effects.variance(kind) / part.prior.variance;
    const double of_shared = cavity.shared.variance / part.prior.variance;
    const double shared_mean = cavity.shared.mean + of_shared * surprise;
    whole.add(part.weight, part.law);
    shared.add(part.weight, {shared_mean, of_effect * cavity.shared.variance +
                                              of_shared * of_shared * part.law.variance});
    products += part.weight *
                (of_shared * part.law.variance + (part.law.mean - origin) * (shared_mean - origin));
    effects.up += part.weight * of_effect * surprise * surprise / part.prior.variance;
    effects.down += part.weight * of_effect * (1 - part.law.variance / part.prior.variance);
  }
  CellMoments found{whole.law(), shared.law(), 1, effects};
  const double covariance = products - (found.whole.mean - origin) * (found.shared.mean - origin);
  found.correlation =
      std::clamp(covariance / std::sqrt(found.whole.variance * found.shared.variance), 0.0, 1.0);
  return found;
}

Pull noise_pull(const Likelihood& likelihood, int area, Normal law, double noise) {
  if (likelihood.family().counts()) return {};
  const Term misfit = likelihood.loss().term(area, law.mean);
  return {2 * misfit.value / noise, 1 - misfit.curvature * law.variance / noise};
}

void match_site(Normal tilted, Normal cavity, double least, double step, double& precision,
                double& shift) {
  const double wanted = std::max(1 / tilted.variance - 1 / cavity.variance, least);
  precision += step * (wanted - precision);
  shift += step * (wanted * tilted.mean + (tilted.mean - cavity.mean) / cavity.variance - shift);
}

}  // namespace gsom::posterior
