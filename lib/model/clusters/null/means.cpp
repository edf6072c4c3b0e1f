#include "model/clusters/null/means.hpp"

#include <utility>

namespace gsom::clusters {
namespace {

/// A column for each period.
template <class Cells>
auto by_period(Cells& cells, int areas) {
  return cells.reshaped(areas, cells.size() / areas);
}

Vector reciprocals(const Vector& sums) { return (sums.array() > 0).select(sums.cwiseInverse(), 0); }

/// The cells that have a mean to fit. Elsewhere it is 0, or under the binomial loss the count.
Eigen::ArrayX<bool> cells_to_fit(const Counts& counts) {
  Eigen::ArrayX<bool> open = counts.size.array() > 0;
  if (counts.periods == 1) return open;
  const Vector most = open.select(counts.most, 0);
  const Vector of_areas = by_period(most, counts.areas).rowwise().sum();
  return open && of_areas.replicate(counts.periods, 1).array() > 0;
}

}  // namespace

Effects::Effects(int areas, Vector weights, DenseMatrix covariates)
    : areas_(areas),
      weights_(std::move(weights)),
      per_area_(reciprocals(by_period(weights_, areas).rowwise().sum())),
      per_period_(reciprocals(by_period(weights_, areas).colwise().sum().transpose())),
      directions_(std::move(covariates)) {
  constexpr double nothing_left = 1e-9;
  for (int column = 0; column < directions_.cols(); ++column) {
    auto direction = directions_.col(column);
    const double before = weights_.dot(direction.cwiseAbs2());
    direction -= levels_for(weights_.cwiseProduct(direction));
    for (int earlier = 0; earlier < column; ++earlier) {
      const auto other = directions_.col(earlier);
      direction -= weights_.cwiseProduct(other).dot(direction) * other;
    }
    const double after = weights_.dot(direction.cwiseAbs2());
    direction *= after > nothing_left * before ? 1 / std::sqrt(after) : 0;
  }
}

Vector Effects::levels_for(Vector residuals) const {
  // The weights are nearly an area's times a period's, and then one round is enough.
  constexpr int most_rounds = 50;
  constexpr double settled = 1e-12;
  const int periods = per_period_.size();
  Vector levels = Vector::Zero(residuals.size());
  double first_gain = 0;
  for (int round = 0; round < most_rounds; ++round) {
    Vector of_areas = Vector::Zero(areas_);
    double gain = 0;
    for (int period = 0; period < periods; ++period) {
      auto own = residuals.segment(period * areas_, areas_);
      const double sum = own.sum(), level = sum * per_period_[period];
      own -= level * weights_.segment(period * areas_, areas_);
      levels.segment(period * areas_, areas_).array() += level;
      of_areas += own;
      gain += sum * level;
    }
    if (periods == 1) break;
    gain += of_areas.cwiseAbs2().dot(per_area_);
    of_areas.array() *= per_area_.array();
    for (int first = 0; first < levels.size(); first += areas_) {
      residuals.segment(first, areas_) -= weights_.segment(first, areas_).cwiseProduct(of_areas);
      levels.segment(first, areas_) += of_areas;
    }
    if (round == 0) first_gain = gain;
    if (gain <= settled * first_gain) break;
  }
  return levels;
}

Vector Effects::step_for(const Vector& residuals) const {
  Vector step = levels_for(residuals);
  for (const auto& direction : directions_.colwise()) step += direction.dot(residuals) * direction;
  return step;
}

Moments moments_in_range(const Counts& counts, int cell, double mean, double dispersion,
                         double least, double most) {
  const double trials = counts.size[cell], extra = std::max(dispersion - 1, 0.0);
  least = std::ceil(least);
  most = std::max(least, std::floor(counts.binomial ? std::min(most, trials) : most));
  if (!(counts.variance(cell, mean) > 0)) return {std::clamp(mean, least, most), 0};
  const auto ratio = [&](double count) {
    return counts.binomial ? (trials - count) * mean / ((count + 1) * (trials - mean))
                           : (mean + count * extra) / ((count + 1) * (1 + extra));
  };
  double total = 0, first = 0, second = 0;
  each_likely_count(least, most, mean, ratio, [&](double count, double weight) {
    total += weight;
    first += weight * (count - least);
    second += weight * (count - least) * (count - least);
  });
  return {least + first / total, second / total - first * first / (total * total)};
}

Means fit_means(const Counts& counts, double dispersion) {
  constexpr int most_steps = 100;
  constexpr double longest_step = 2, settled = 1e-18;
  const int cells = counts.cells();
  const Eigen::ArrayX<bool> open = cells_to_fit(counts);
  Means means{Vector::Zero(cells), open.select(counts.least, 0), Vector::Zero(cells)};
  const double rate = (means.filled.sum() + 1) / (open.select(counts.size, 0).sum() + 2);
  Vector link = Vector::Constant(cells, std::log(counts.binomial ? rate / (1 - rate) : rate));

  Vector weights = Vector::Zero(cells);
  for (int steps = 1;; ++steps) {
    for (int cell = 0; cell < cells; ++cell) {
      if (!open[cell]) continue;
      const double odds = std::exp(link[cell]);
      const double mean = counts.size[cell] * (counts.binomial ? odds / (1 + odds) : odds);
      means.expected[cell] = mean;
      weights[cell] = counts.variance(cell, mean);
      if (!counts.hidden(cell)) continue;
      const Moments hidden =
          moments_in_range(counts, cell, mean, dispersion, counts.least[cell], counts.most[cell]);
      means.filled[cell] = hidden.mean;
      means.doubt[cell] = hidden.variance;
    }
    const Vector step =
        Effects(counts.areas, weights, counts.covariates).step_for(means.filled - means.expected);
    if (steps == most_steps || weights.dot(step.cwiseAbs2()) <= settled * weights.sum())
      return means;
    // Shortening the whole step keeps the means in the model.
    const double longest = open.select(step.cwiseAbs(), 0).maxCoeff();
    link += std::min(1.0, longest_step / longest) * step;
  }
}

}  // namespace gsom::clusters
