#include "model/posterior/laws/score_curve.hpp"

#include <cmath>

namespace gsom::posterior {

ScoreCurve ScoreCurve::of(Normal law) {
  const double deviation = std::sqrt(law.variance);
  return ScoreCurve([&](double score) { return law.mean + deviation * score; });
}

double ScoreCurve::score_of(double value) const {
  const double away = value - median_;
  int knot = 0;
  while (knot < knots - 2 && away_[knot + 1] < away) ++knot;
  const double rise = away_[knot + 1] - away_[knot];
  if (rise > 0) return score_at(knot) + spacing * (away - away_[knot]) / rise;
  return away == away_[knot] ? 0 : std::copysign(HUGE_VAL, away - away_[knot]);
}

double ScoreCurve::deviation() const {
  constexpr int out = 2;  // At ±4/3, the secant of a cubic is near its least-squares line.
  return (away_[middle + out] - away_[middle - out]) / (2 * out * spacing);
}

double BlendedCurves::probability_below(double value, double exact_weight) const {
  const double below = normal_below(part[of_posteriors].score_of(value));
  if (exact_weight == 0) return below;
  return std::lerp(below, normal_below(part[of_exact_fits].score_of(value)), exact_weight);
}

double BlendedCurves::quantile(double probability, double score, double exact_weight) const {
  const double own = part[of_posteriors](score);
  if (exact_weight == 0) return own;
  // The mixture's quantile lies between those of its parts.
  const double other = part[of_exact_fits](score);
  double low = std::min(own, other), high = std::max(own, other);
  const double accuracy = 1e-3 * part[of_posteriors].deviation();
  constexpr int most_halvings = 40;
  for (int halvings = 0; halvings < most_halvings && high - low > accuracy; ++halvings) {
    const double here = (low + high) / 2;
    (probability_below(here, exact_weight) < probability ? low : high) = here;
  }
  return (low + high) / 2;
}

}  // namespace gsom::posterior
