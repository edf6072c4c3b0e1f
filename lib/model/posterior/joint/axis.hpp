#pragma once

#include <vector>

#include "gsom/matrix.hpp"

namespace gsom::posterior {

/// The joint posterior's second axis. It has a *place* for each period, or for each stratum in each
/// period, at period·strata + stratum. Only here and in the levels' prior does that difference
/// matter, so elsewhere the places are all called periods.
class Axis {
 public:
  /// `times` is as Labels::times.
  static Axis of_times(const std::vector<double>& times, int periods);
  /// `likenesses` are the ways in which the strata may go together, each as a covariance.
  Axis with_strata(int strata, std::vector<DenseMatrix> likenesses) const;

  int periods() const { return static_cast<int>(steps_.size()); }
  int strata() const { return strata_; }
  int size() const { return periods() * strata_; }
  /// The distance from the period before, in typical steps. It is infinite for the first.
  double step(int period) const { return steps_[period]; }
  double length() const { return steps_.tail(periods() - 1).sum(); }
  const std::vector<DenseMatrix>& likenesses() const { return likenesses_; }

 private:
  explicit Axis(Vector steps) : steps_(std::move(steps)) {}

  Vector steps_;
  int strata_ = 1;
  std::vector<DenseMatrix> likenesses_;
};

/// Every course in time is the sum of a few *states*, each of which fades at its own rate and takes
/// in something new at each step. That is what makes the work linear in the periods.
inline constexpr int states = 6;
using State = Eigen::Array<double, states, 1>;
using StateMatrix = Eigen::Array<double, states, states>;

/// The covariance of a course in time. Between period s and a later t it is the sum of loading(s),
/// after each state has faded over the steps from s to t, plus that of their strata.
class Course {
 public:
  Course(std::vector<State> loadings, DenseMatrix of_strata)
      : loadings_(std::move(loadings)), of_strata_(std::move(of_strata)) {}
  const State& loading(int period) const { return loadings_[period]; }
  /// The covariance of what each stratum keeps through all the periods. Empty without strata.
  const DenseMatrix& of_strata() const { return of_strata_; }
  double variance(int period) const {
    const auto strata = of_strata_.rows();
    return loadings_[period].sum() + (strata > 0 ? of_strata_.diagonal()[period % strata] : 0);
  }

 private:
  std::vector<State> loadings_;
  DenseMatrix of_strata_;
};

/// The kinds of course that the model mixes, each of variance 1. The first lasts for ever, and the
/// last is new in each place. Those just before the last are the likenesses of the strata, which
/// last for ever too, and have no states.
class Kernels {
 public:
  explicit Kernels(const Axis& axis);

  int count() const { return static_cast<int>(steady_.size()); }
  int periods() const { return static_cast<int>(fading_.size()); }
  static constexpr int lasting = 0;
  int passing() const { return count() - 1; }
  bool lasts(int kernel) const { return kernel == lasting || likeness(kernel) != nullptr; }

  /// How many strata keep something of their own through the periods. It may be 0.
  int strata() const { return likenesses_.empty() ? 0 : static_cast<int>(likenesses_[0].rows()); }
  /// Null for a kernel in time.
  const DenseMatrix* likeness(int kernel) const {
    const auto index = kernel - passing() + std::ssize(likenesses_);
    return index >= 0 && kernel < passing() ? &likenesses_[index] : nullptr;
  }

  /// The share of each state that is left after the step to this period.
  const State& fading(int period) const { return fading_[period]; }
  /// The covariance of what the kernel's states take in at that step.
  StateMatrix innovation(int kernel, int period) const {
    const State& left = fading_[period];
    return steady_[kernel] * (1 - (left.matrix() * left.matrix().transpose()).array());
  }

  /// `sizes` has each kernel's variance. `pace` multiplies each period's innovations, apart from
  /// those that last.
  Course mixed(const Vector& sizes, const Vector& pace) const;
  DenseMatrix covariance(const Course& course) const;

 private:
  std::vector<StateMatrix> steady_;  ///< The covariance of each kernel's states.
  std::vector<State> fading_;
  std::vector<DenseMatrix> likenesses_;
};

}  // namespace gsom::posterior
