#pragma once

#include <vector>

#include "gsom/matrix.hpp"

namespace gsom::posterior {

/// The joint posterior's second axis. Its places are called periods throughout, but they can as
/// well be strata: ordered ones, such as age bands, or ones with no order, such as diseases.
class Axis {
 public:
  /// `times` is as Labels::times.
  static Axis of_times(const std::vector<double>& times, int periods);
  static Axis unordered(int places) { return {Vector::Constant(places, HUGE_VAL), false}; }

  int size() const { return static_cast<int>(steps_.size()); }
  bool ordered() const { return ordered_; }
  /// The distance from the place before, in typical steps. It is infinite for the first.
  double step(int place) const { return steps_[place]; }
  double length() const { return steps_.tail(size() - 1).sum(); }

 private:
  Axis(Vector steps, bool ordered) : steps_(std::move(steps)), ordered_(ordered) {}

  Vector steps_;
  bool ordered_;
};

/// Every course in time is the sum of a few *states*, each of which fades at its own rate and takes
/// in something new at each step. That is what makes the work linear in the periods.
inline constexpr int states = 6;
using State = Eigen::Array<double, states, 1>;
using StateMatrix = Eigen::Array<double, states, states>;

/// The covariance of a course in time. Between period s and a later t it is the sum of loading(s),
/// after each state has faded over the steps from s to t.
class Course {
 public:
  explicit Course(std::vector<State> loadings) : loadings_(std::move(loadings)) {}
  const State& loading(int period) const { return loadings_[period]; }
  double variance(int period) const { return loadings_[period].sum(); }

 private:
  std::vector<State> loadings_;
};

/// The kinds of course that the model mixes, each of variance 1. The first lasts for ever, and the
/// last is new in each period.
class Kernels {
 public:
  explicit Kernels(const Axis& axis);

  int count() const { return static_cast<int>(steady_.size()); }
  int periods() const { return static_cast<int>(fading_.size()); }
  static constexpr int lasting = 0;
  int passing() const { return count() - 1; }

  /// The share of each state that is left after the step to this period.
  const State& fading(int period) const { return fading_[period]; }
  /// The covariance of what the kernel's states take in at that step.
  StateMatrix innovation(int kernel, int period) const {
    const State& left = fading_[period];
    return steady_[kernel] * (1 - (left.matrix() * left.matrix().transpose()).array());
  }

  /// `sizes` has each kernel's variance. `pace` multiplies each period's innovations, apart from
  /// the lasting kernel's.
  Course mixed(const Vector& sizes, const Vector& pace) const;
  DenseMatrix covariance(const Course& course) const;

 private:
  std::vector<StateMatrix> steady_;  ///< The covariance of each kernel's states.
  std::vector<State> fading_;
};

}  // namespace gsom::posterior
