#include "model/validation/predictors.hpp"

#include <algorithm>
#include <cmath>

#include "model/posterior/laws/normal.hpp"

namespace gsom::validation {
namespace {

constexpr double half_a_case = 0.5;

/// A suppressed count is taken at the middle of its range.
double value_of(const Observations& data, int cell) {
  return std::isnan(data.upper[cell]) ? data.value[cell]
                                      : (data.value[cell] + data.upper[cell]) / 2;
}

/// One layer's data, on the scale of a Belief's mean.
class Layer {
 public:
  Layer(const Observations& data, int first, double unit_variance)
      : data_(data), unit_variance_(unit_variance) {
    double total = 0, spread = 0;
    int cells = 0;
    for (int cell = first; cell < first + data.areas; ++cell) {
      if (data.size[cell] == 0) continue;
      total += data.size[cell] * own(cell);
      size_ += data.size[cell];
      ++cells;
    }
    mean_ = kept_open(total / size_, size_);
    for (int cell = first; cell < first + data.areas; ++cell) {
      if (data.size[cell] > 0) spread += data.size[cell] * std::pow(own(cell) - mean_, 2);
    }
    between_areas_ = std::max(0.0, (spread - cells * noise_at(mean_)) / size_);
  }

  Belief belief(int cell, Shrinkage shrinkage) const {
    const double size = data_.size[cell];
    if (shrinkage == Shrinkage::none) {
      const double trials = size + (data_.loss == LossKind::binomial ? 2 * half_a_case : 0);
      const double mean = data_.counts() ? (own(cell) * size + half_a_case) / trials : own(cell);
      return on_link_scale(mean, noise_at(mean) / size);
    }
    const double between = shrinkage == Shrinkage::full ? 0 : between_areas_;
    const double weight = between / (between + noise_at(mean_) / size);
    const double mean = mean_ + weight * (own(cell) - mean_);
    return on_link_scale(
        mean, weight * noise_at(mean) / size + std::pow(1 - weight, 2) * noise_at(mean_) / size_);
  }

 private:
  double own(int cell) const {
    return data_.counts() ? value_of(data_, cell) / data_.size[cell] : data_.value[cell];
  }
  /// A layer with no case, or nothing else, would otherwise rule the other outcome out.
  double kept_open(double mean, double size) const {
    if (!data_.counts()) return mean;
    const double margin = half_a_case / (size + (data_.loss == LossKind::binomial ? 1 : 0));
    return mean == 0 ? margin : data_.loss == LossKind::binomial && mean == 1 ? 1 - margin : mean;
  }
  double slope_at(double mean) const {
    return !data_.counts() ? 1 : data_.loss == LossKind::binomial ? mean * (1 - mean) : mean;
  }
  double noise_at(double mean) const { return unit_variance_ * slope_at(mean); }
  Belief on_link_scale(double mean, double variance) const {
    const double squared = variance / std::pow(slope_at(mean), 2);
    return {mean, std::sqrt(data_.counts() ? std::log1p(squared) : squared)};
  }

  const Observations& data_;
  double unit_variance_, size_ = 0, mean_ = 0, between_areas_ = 0;
};

}  // namespace

Beliefs beliefs_of(const Observations& data, const std::vector<double>& mean,
                   const std::vector<double>& lower, const std::vector<double>& upper,
                   double level) {
  const double reach = 2 * posterior::normal_quantile((1 + level) / 2);
  Beliefs beliefs;
  for (int cell = 0; cell < data.cells(); ++cell) {
    const auto linked = [&](double value) {
      if (!data.counts()) return value;
      return std::log(data.loss == LossKind::binomial ? value / (1 - value) : value);
    };
    const double deviation = (linked(upper[cell]) - linked(lower[cell])) / reach;
    beliefs.push_back({std::isfinite(linked(mean[cell])) ? mean[cell] : std::nan(""),
                       std::isfinite(deviation) ? deviation : 0});
  }
  return beliefs;
}

Beliefs simple_beliefs(const Observations& data, Shrinkage shrinkage, double unit_variance) {
  Beliefs beliefs(data.cells(), {std::nan("")});
  for (int first = 0; first < data.cells(); first += data.areas) {
    const Layer layer(data, first, unit_variance);
    for (int cell = first; cell < first + data.areas; ++cell) {
      if (data.size[cell] > 0) beliefs[cell] = layer.belief(cell, shrinkage);
    }
  }
  return beliefs;
}

}  // namespace gsom::validation
