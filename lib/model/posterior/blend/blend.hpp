#pragma once

#include "model/posterior/blend/member.hpp"

namespace gsom::posterior {

/// A posterior mean predicts real counts best, but the trend filter's exact fit wins where the
/// truth is sharp or flat. The blend averages them, with the weights that should predict best.
///
/// Its law is a mixture of two parts. One is the law of the posteriors. The other is that same law,
/// moved in each cell towards the mean of the exact fits, which have no spread of their own. Every
/// mean, interval, probability and draw comes from this one mixture, so they agree. With periods,
/// the lasting map takes the exact fits' place.
struct Blend {
  Posteriors posteriors;
  std::vector<Prediction> predictions;  ///< One for each of them.
  std::vector<double> shares;           ///< Likewise. They add up to 1.

  double exact_weight = 0;  ///< Of the moved part.
  Vector exact_mean;        ///< Its mean response, if it has any weight.

  /// The exact fits that have weight, and then every posterior.
  std::vector<BlendMember> members;
  double freedom = 0;  ///< As a Member's.

  /// The posteriors' average response.
  double posterior_mean(int cell) const;
  double mean(int cell) const;
};

/// Counts as `share` of the meter's whole.
Blend choose_blend(const Problem& problem, Posteriors posteriors, double share);

}  // namespace gsom::posterior
