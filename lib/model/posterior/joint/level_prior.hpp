#pragma once

#include "model/posterior/joint/axis.hpp"
#include "model/posterior/laws/lanes.hpp"

namespace gsom::posterior {

/// The prior of the whole map's course: a random walk whose usual step is learnt, and which now and
/// then takes a much longer one. Were each period's level free, its noise would move all the areas
/// together, and a series that stands still would show trends. Places with no order stay free.
class LevelPrior {
 public:
  /// The walk is that of each level plus its `course`, which the data were divided by.
  LevelPrior(const Axis& axis, Vector course);

  DenseMatrix precision() const;
  /// The prior's pull on the levels: its mean's where `noisy` is 0, and its doubt's where it is 1.
  DenseMatrix pulls(const RandomLanes& random, const Lane& noisy) const;

  /// Moves the steps' variances towards what the posterior shows. It has these means, and the
  /// covariance root·rootᵀ.
  void learn(const Vector& levels, const DenseMatrix& root);
  /// The levels' effective number of parameters, when learn() was last called.
  double freedom() const { return freedom_; }

 private:
  double step_precision(int period) const;
  double mean_precision() const;

  Axis axis_;
  Vector course_;
  double usual_variance_;
  Vector own_share_;  ///< Each step's variance, over the usual one.
  double freedom_;
};

}  // namespace gsom::posterior
