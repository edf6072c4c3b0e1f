#include "model/posterior/joint/area_filters.hpp"

namespace gsom::posterior {
namespace {

StateMatrix outer(const State& left, const State& right) {
  return (left.matrix() * right.matrix().transpose()).array();
}

/// The last state is gone by the next period, so nothing of it has to be carried.
constexpr int carried_states = states - 1;

}  // namespace

void KalmanFilter::factor(const Course& own, const Course& smooth, double share,
                          const double* precisions, std::ptrdiff_t stride) {
  // The part of the states' covariance that the periods so far have explained.
  StateMatrix explained = StateMatrix::Zero();
  for (int period = 0; period < kernels_.periods(); ++period) {
    explained *= outer(kernels_.fading(period), kernels_.fading(period));
    const State open =
        own.loading(period) + share * smooth.loading(period) - explained.rowwise().sum();
    Step& step = steps_[period];
    const double precision = precisions[period * stride];
    step.precision = precision / (1 + precision * std::max(open.sum(), 0.0));
    step.gain = open * step.precision;
    explained += outer(open, step.gain);
  }
}

void KalmanFilter::look_back() {
  later_.resize(steps_.size());
  inverse_diagonal_.resize(steps_.size());
  StateMatrix later = StateMatrix::Zero();
  for (int period = kernels_.periods() - 1; period >= 0; --period) {
    later_[period] = later;
    const Step& step = steps_[period];
    const State pulled = later.matrix().lazyProduct(step.gain.matrix());
    const double diagonal = step.precision + (step.gain * pulled).sum();
    inverse_diagonal_[period] = diagonal;
    later.colwise() += diagonal - pulled;
    later.rowwise() -= pulled.transpose();
    later *= outer(kernels_.fading(period), kernels_.fading(period));
  }
}

double KalmanFilter::inverse_form(int first, std::span<const double> values) const {
  State expected = State::Zero();
  double sum = 0;
  int period = first;
  for (const double value : values) {
    expected *= kernels_.fading(period);
    const double surprise = value - expected.sum();
    sum += surprise * surprise * steps_[period].precision;
    expected += surprise * steps_[period++].gain;
  }
  return sum + (later_[period - 1] * outer(expected, expected)).sum();
}

AreaFilters::AreaFilters(const Kernels& kernels, int areas)
    : periods_(kernels.periods()), fading_(periods_), steps_(std::size_t{1} * areas * periods_) {
  for (int period = 0; period < periods_; ++period)
    Eigen::Array<float, states, 1>::Map(fading_[period].data()) =
        kernels.fading(period).cast<float>();
}

void AreaFilters::keep(int area, const KalmanFilter& filter) {
  Step* steps = &steps_[std::size_t{1} * area * periods_];
  for (int period = 0; period < periods_; ++period) {
    Eigen::Array<float, states, 1>::Map(steps[period].gain.data()) =
        filter.step(period).gain.cast<float>();
    steps[period].precision = static_cast<float>(filter.step(period).precision);
  }
}

void AreaFilters::forward(int area, Lane* values, std::ptrdiff_t stride) const {
  const Step* steps = &steps_[std::size_t{1} * area * periods_];
  std::array<Lane, carried_states> expected;
  expected.fill(Lane::Zero());
  for (int period = 0; period < periods_; ++period) {
    Lane surprise = values[period * stride];
#pragma GCC unroll 8
    for (int state = 0; state < carried_states; ++state)
      surprise -= expected[state] *= fading_[period][state];
#pragma GCC unroll 8
    for (int state = 0; state < carried_states; ++state)
      expected[state] += steps[period].gain[state] * surprise;
    values[period * stride] = steps[period].precision * surprise;
  }
}

void AreaFilters::backward(int area, Lane* values, std::ptrdiff_t stride) const {
  const Step* steps = &steps_[std::size_t{1} * area * periods_];
  std::array<Lane, carried_states> later;
  later.fill(Lane::Zero());
  for (int period = periods_ - 1; period >= 0; --period) {
    Lane weighed = values[period * stride];
#pragma GCC unroll 8
    for (int state = 0; state < carried_states; ++state)
      weighed -= steps[period].gain[state] * later[state];
#pragma GCC unroll 8
    for (int state = 0; state < carried_states; ++state)
      later[state] = fading_[period][state] * (later[state] + weighed);
    values[period * stride] = weighed;
  }
}

void AreaFilters::weigh(int area, Lane* values, std::ptrdiff_t stride) const {
  forward(area, values, stride);
  backward(area, values, stride);
}

// The surprises in such noise are independent, with the variances D.
void AreaFilters::weigh_with_noise(int area, Lane* values, std::ptrdiff_t stride,
                                   const RandomLanes& random, const Lane& noisy) const {
  forward(area, values, stride);
  const std::size_t first = std::size_t{1} * area * periods_;
  for (int period = 0; period < periods_; ++period)
    values[period * stride] +=
        std::sqrt(steps_[first + period].precision) * noisy * random(first + period);
  backward(area, values, stride);
}

}  // namespace gsom::posterior
