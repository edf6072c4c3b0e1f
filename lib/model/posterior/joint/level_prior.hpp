#pragma once

#include "model/posterior/joint/axis.hpp"
#include "model/posterior/laws/lanes.hpp"
#include "model/posterior/laws/tilts.hpp"

namespace gsom::posterior {

/// The prior of the whole map's course: a random walk whose usual step is learnt, and which now and
/// then takes a much longer one. Were each period's level free, its noise would move all the areas
/// together, and a series that stands still would show trends. With strata, each has a walk, whose
/// steps are the mean step of them all plus a departure from that. A stratum with few cases then
/// follows the others.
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
  /// The variances of one kind of step: the strata's mean, or their departures from it.
  struct Steps {
    double usual;
    Vector own_share;  ///< Each period's, over the usual one.

    /// From each period's pull. Returns the degrees of freedom that the steps took.
    double learn(const std::vector<Pull>& pulls);
  };

  /// The precisions of a period's steps: along the strata's mean, and across it.
  std::pair<double, double> step_precisions(int period) const;
  /// `values` has a row for each stratum. Multiplies their mean and their departures by these.
  static DenseMatrix scaled(const DenseMatrix& values, double along, double across);
  /// The rows of a period's strata, less those of the period before.
  DenseMatrix steps_of(const DenseMatrix& levels, int period) const;
  double mean_precision() const;

  Axis axis_;
  Vector course_;
  Steps together_, apart_;
  double freedom_;
};

}  // namespace gsom::posterior
