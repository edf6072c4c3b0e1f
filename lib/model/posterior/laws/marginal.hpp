#pragma once

#include <array>
#include <vector>

#include "model/posterior/laws/tilts.hpp"

namespace gsom::posterior {

/// The law of one cell's η, mixed over posteriors and kinds of effect. It is taken from the tilted
/// laws, which keep the skew of small counts that a normal law would lose.
class Marginal {
 public:
  void clear();
  /// The weights of all the posteriors that are added must sum to 1.
  void add(const Likelihood& likelihood, int cell, const Cavity& cavity, double weight);
  /// Makes the law a mixture of itself and, with this weight, of a copy that is moved by `shift`.
  void mix_with_moved_copy(double shift, double weight);

  double probability_below(double predictor) const { return at(predictor).below; }
  double quantile(double probability) const { return quantile(probability, mean_); }
  /// The same, sooner if `guess` is near.
  double quantile(double probability, double guess) const;

 private:
  static constexpr int points_a_side = 10, points = 2 * points_a_side + 1;

  /// One tilted law's distribution function, as a cubic between points.
  struct Table {
    std::array<double, points> at, density, below;
  };
  struct Value {
    double below = 0, density = 0;
  };

  static Table tabulate(const TiltedLaw& law, Normal peak, double weight);
  Value unmoved_at(double predictor) const;
  Value at(double predictor) const;

  std::vector<Table> tables_;
  double mean_ = 0, shift_ = 0, moved_weight_ = 0;
};

}  // namespace gsom::posterior
