#pragma once

#include "model/validation/predictors.hpp"

namespace gsom::validation {

/// How one held-out value fell.
struct Outcome {
  double deviance = 0;
  /// The predicted probability of a smaller value, and of one that is no larger.
  double below = 0, up_to = 0;

  /// Whether the central interval at this level holds it. A count on the interval's edge is held
  /// in part, since whole numbers would otherwise make every interval seem too wide.
  double covered(double level) const;
  /// Its place in the predicted law, as a standard normal number.
  double normal_score() const;
};

/// `unit_variance` is as for simple_beliefs(). The deviance is in its units.
Outcome outcome_of(LossKind loss, double value, double size, Belief belief, double unit_variance);

}  // namespace gsom::validation
