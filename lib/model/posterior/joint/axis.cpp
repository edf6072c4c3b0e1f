#include "model/posterior/joint/axis.hpp"

#include <algorithm>

#include "model/posterior/tuning.hpp"

namespace gsom::posterior {
namespace {

/// A course that forgets at one state's rate.
StateMatrix forgetting(int state) {
  StateMatrix steady = StateMatrix::Zero();
  steady(state, state) = 1;
  return steady;
}

/// A smooth course, much like Matérn's of order 3/2: the difference of two states that take in the
/// same noise, and so rises gradually before it fades.
StateMatrix gradual(int slow, int fast) {
  const auto& rates = tuning::joint::fading_rates;
  StateMatrix steady = StateMatrix::Zero();
  steady(slow, slow) = 1 / (2 * rates[slow]);
  steady(fast, fast) = 1 / (2 * rates[fast]);
  steady(slow, fast) = steady(fast, slow) = -1 / (rates[slow] + rates[fast]);
  return steady / steady.sum();
}

}  // namespace

Axis Axis::of_times(const std::vector<double>& times, int periods) {
  Vector steps = Vector::Ones(periods);
  if (times.size() > 1) {
    std::vector<double> gaps;
    for (int period = 1; period < periods; ++period)
      gaps.push_back(steps[period] = times[period] - times[period - 1]);
    const auto middle = gaps.begin() + (std::ssize(gaps) - 1) / 2;
    std::ranges::nth_element(gaps, middle);
    steps /= *middle;
  }
  steps[0] = HUGE_VAL;
  return Axis(steps);
}

Axis Axis::with_strata(int strata, std::vector<DenseMatrix> likenesses) const {
  Axis axis(steps_);
  axis.strata_ = strata;
  axis.likenesses_ = std::move(likenesses);
  return axis;
}

Kernels::Kernels(const Axis& axis) : likenesses_(axis.likenesses()) {
  auto rates = tuning::joint::fading_rates;
  static_assert(std::tuple_size_v<decltype(rates)> == states);
  // With strata, what is new in a period and shared by them all needs a state. It takes the one
  // that would fade soonest.
  const bool stratified = axis.strata() > 1;
  if (stratified) rates[4] = HUGE_VAL;
  // Over a short series, a slow kernel could not be told from the lasting one.
  const auto shows = [&](int state) {
    return axis.periods() > 1 && rates[state] * (axis.length() + 1) > 1;
  };
  steady_.push_back(forgetting(0));
  for (const int state : {1, 2, 4}) {
    if (shows(state)) steady_.push_back(forgetting(state));
  }
  if (shows(3)) steady_.push_back(stratified ? forgetting(3) : gradual(3, 4));
  steady_.insert(steady_.end(), likenesses_.size(), StateMatrix::Zero());
  steady_.push_back(forgetting(states - 1));

  State within_period = State::Ones();
  within_period[states - 1] = 0;
  for (int period = 0; period < axis.periods(); ++period) {
    State& left = fading_.emplace_back(State::Zero());
    left[0] = period > 0 ? 1 : 0;
    for (int state = 1; state < states; ++state)
      left[state] = std::exp(-rates[state] * axis.step(period));
    fading_.insert(fading_.end(), axis.strata() - 1, within_period);
  }
}

Course Kernels::mixed(const Vector& sizes, const Vector& pace) const {
  std::vector<State> loadings;
  StateMatrix variance = StateMatrix::Zero();
  for (int period = 0; period < periods(); ++period) {
    variance *= (fading_[period].matrix() * fading_[period].matrix().transpose()).array();
    for (int kernel = 0; kernel < count(); ++kernel)
      variance +=
          sizes[kernel] * (kernel == lasting ? 1 : pace[period]) * innovation(kernel, period);
    loadings.emplace_back(variance.rowwise().sum());
  }
  DenseMatrix of_strata = DenseMatrix::Zero(strata(), strata());
  for (int kernel = 0; kernel < count(); ++kernel) {
    if (const DenseMatrix* like = likeness(kernel)) of_strata += sizes[kernel] * *like;
  }
  return {std::move(loadings), std::move(of_strata)};
}

DenseMatrix Kernels::covariance(const Course& course) const {
  // Numbers this small would slow the processor down, and add nothing.
  constexpr double negligible = 1e-30;
  DenseMatrix matrix(periods(), periods());
  for (int early = 0; early < periods(); ++early) {
    State left = course.loading(early);
    for (int late = early; late < periods(); ++late) {
      if (late > early) left = (left.abs() > negligible).select(left * fading_[late], 0);
      matrix(late, early) = matrix(early, late) = left.sum();
    }
  }
  if (strata() > 0)
    matrix += course.of_strata().replicate(periods() / strata(), periods() / strata());
  return matrix;
}

}  // namespace gsom::posterior
