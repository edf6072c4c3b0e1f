#include "model/posterior/joint/area_filters.hpp"

#include "linear/dense_algebra.hpp"
#include "model/posterior/outcome.hpp"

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

DenseMatrix root_of_strata(DenseMatrix covariance) {
  covariance.diagonal().array() += tuning::joint::least_variance;
  dense::Root root;
  if (!dense::root_of(covariance, root)) refuse_breakdown();
  return root.lower;
}

AreaFilters::AreaFilters(const Kernels& kernels, int areas)
    : periods_(kernels.periods()),
      strata_(kernels.strata()),
      fading_(periods_),
      steps_(std::size_t{1} * areas * periods_),
      doubts_(strata_ > 0 ? areas : 0) {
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

// Let Z copy each stratum's value to all its periods, and F be the filter's K⁻¹. By Woodbury's
// identity the whole inverse is F − F·Z·M·Zᵀ·F, where M = root·(I + rootᵀ·Zᵀ·F·Z·root)⁻¹·rootᵀ.
Vector AreaFilters::add_strata(int area, const DenseMatrix& root, bool wanted) {
  DenseMatrix weighed(periods_, strata_), sums = DenseMatrix::Zero(strata_, strata_);
  Field columns(periods_);
  for (int first = 0; first < strata_; first += lanes) {
    const int width = std::min(lanes, strata_ - first);
    std::ranges::fill(columns, Lane::Zero());
    for (int start = first; start < periods_; start += strata_) {
      for (int lane = 0; lane < width; ++lane) columns[start + lane][lane] = 1;
    }
    forward(area, columns.data(), 1);
    backward(area, columns.data(), 1);
    for (int place = 0; place < periods_; ++place)
      weighed.row(place).segment(first, width) = columns[place].head(width).cast<double>();
  }
  for (int start = 0; start < periods_; start += strata_)
    sums += weighed.middleRows(start, strata_);

  const DenseMatrix shown = dense::product(root.transpose(), dense::product(sums, root));
  dense::Root given;
  if (!dense::root_of(DenseMatrix::Identity(strata_, strata_) + (shown + shown.transpose()) / 2,
                      given))
    refuse_breakdown();
  const DenseMatrix half = dense::product_transposed(root, given.inverse);
  doubts_[area] = dense::product_transposed(half, half).cast<float>();
  if (!wanted) return {};
  return dense::product(weighed, half).rowwise().squaredNorm();
}

/// From the filter's K⁻¹v to the whole one's.
void AreaFilters::allow_for_strata(int area, Lane* values, std::ptrdiff_t stride) const {
  if (strata_ == 0) return;
  Field work(periods_ + strata_, Lane::Zero());
  Lane *kept = work.data(), *sums = kept + periods_;
  for (int start = 0; start < periods_; start += strata_) {
    for (int stratum = 0; stratum < strata_; ++stratum)
      sums[stratum] += values[(start + stratum) * stride];
  }
  for (int stratum = 0; stratum < strata_; ++stratum) {
    for (int other = 0; other < strata_; ++other)
      kept[stratum] += doubts_[area](other, stratum) * sums[other];
  }
  for (int place = strata_; place < periods_; ++place) kept[place] = kept[place - strata_];
  forward(area, kept, 1);
  backward(area, kept, 1);
  for (int place = 0; place < periods_; ++place) values[place * stride] -= kept[place];
}

void AreaFilters::weigh(int area, Lane* values, std::ptrdiff_t stride) const {
  forward(area, values, stride);
  backward(area, values, stride);
  allow_for_strata(area, values, stride);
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
  allow_for_strata(area, values, stride);
}

}  // namespace gsom::posterior
