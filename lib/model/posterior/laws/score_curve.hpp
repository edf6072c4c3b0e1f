#pragma once

#include <algorithm>
#include <array>
#include <concepts>

#include "model/posterior/laws/normal.hpp"

namespace gsom::posterior {

/// A law in brief: its quantile as a function of the normal score z, straight between a few knots.
/// A normal law is a line, and skew or heavy tails bend it. It turns a normal draw into a draw from
/// the law, and keeps the draw's ties to others.
class ScoreCurve {
 public:
  static constexpr int knots = 11;
  static constexpr double score_at(int knot) { return (knot - middle) * spacing; }

  ScoreCurve() = default;
  /// `quantile` is called for each knot's score, in rising order.
  template <std::invocable<double> Quantile>
  explicit ScoreCurve(Quantile quantile) {
    std::array<double, knots> values{};
    for (int knot = 0; knot < knots; ++knot) {
      values[knot] = quantile(score_at(knot));
      if (knot > 0) values[knot] = std::max(values[knot], values[knot - 1]);
    }
    median_ = values[middle];
    for (int knot = 0; knot < knots; ++knot)
      away_[knot] = static_cast<float>(values[knot] - median_);
  }
  static ScoreCurve of(Normal law);

  double operator()(double score) const {
    const double place = score / spacing + middle;
    const int knot = std::clamp(static_cast<int>(place), 0, knots - 2);
    return median_ + away_[knot] + (place - knot) * (away_[knot + 1] - away_[knot]);
  }
  /// The inverse.
  double score_of(double value) const;
  /// The slope of the nearest line, which is about the law's standard deviation.
  double deviation() const;

 private:
  static constexpr int middle = knots / 2;
  /// This puts knots near the ends of a 95 % interval.
  static constexpr double spacing = 2.0 / 3;

  double median_ = 0;
  std::array<float, knots> away_{};
};

/// The blend's law of one quantity: that of the posteriors, mixed with that of the exact fits.
struct BlendedCurves {
  static constexpr int parts = 2, of_posteriors = 0, of_exact_fits = 1;
  std::array<ScoreCurve, parts> part;

  double probability_below(double value, double exact_weight) const;
  double quantile(double probability, double score, double exact_weight) const;
};

}  // namespace gsom::posterior
