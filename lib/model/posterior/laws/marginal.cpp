#include "model/posterior/laws/marginal.hpp"

#include <algorithm>

namespace gsom::posterior {
namespace {

/// A table ends where the log density has fallen by about this much.
constexpr double depth_of_tails = 14;

/// How far from the mode, in `direction`, that is.
double reach_of(const TiltedLaw& law, Normal peak, double floor, double direction) {
  constexpr int most_steps = 60;
  constexpr double depth_slack = 3;
  double near = 0, far = HUGE_VAL, reach = std::sqrt(2 * depth_of_tails * peak.variance);
  for (int steps = 0; steps < most_steps; ++steps) {
    const Term term = law.at(peak.mean + direction * reach);
    const double depth = term.value - floor;
    if (std::abs(depth - depth_of_tails) < depth_slack) break;
    (depth < depth_of_tails ? near : far) = reach;
    // Newton's method on the log of the depth suits a square and an exponential alike.
    reach -= std::log(depth / depth_of_tails) * depth / (direction * term.slope);
    if (!(reach > near && reach < far)) reach = std::isinf(far) ? 2 * near : (near + far) / 2;
  }
  return reach;
}

}  // namespace

void Marginal::clear() {
  tables_.clear();
  mean_ = shift_ = moved_weight_ = 0;
}

Marginal::Table Marginal::tabulate(const TiltedLaw& law, Normal peak, double weight) {
  const double floor = law.at(peak.mean).value;
  const std::array reach{reach_of(law, peak, floor, -1), reach_of(law, peak, floor, 1)};
  Table table{};
  double last_slope = 0;
  for (int k = 0; k < points; ++k) {
    // The points crowd towards the mode, where a skewed law bends most.
    const double u = static_cast<double>(k - points_a_side) / points_a_side;
    table.at[k] = peak.mean + reach[u > 0 ? 1 : 0] * u * (1 + std::abs(u)) / 2;
    const Term term = law.at(table.at[k]);
    table.density[k] = std::exp(floor - term.value);
    const double slope = -term.slope * table.density[k];
    if (k > 0) {
      // The trapezoid rule with its end correction, which is exact for a cubic.
      const double width = table.at[k] - table.at[k - 1];
      table.below[k] =
          table.below[k - 1] + std::max(0.0, width * (table.density[k - 1] + table.density[k]) / 2 +
                                                 width * width * (last_slope - slope) / 12);
    }
    last_slope = slope;
  }
  const double scale = weight / table.below.back();
  for (int k = 0; k < points; ++k) {
    table.density[k] *= scale;
    table.below[k] *= scale;
  }
  return table;
}

void Marginal::add(const Likelihood& likelihood, int cell, const Cavity& cavity, double weight) {
  const AreaTilt tilt = tilt_area(likelihood, cell, cavity, false);
  for (int kind = 0; kind < tilt.count; ++kind) {
    const TiltPart& part = tilt.parts[kind];
    mean_ += weight * part.weight * part.law.mean;
    tables_.push_back(
        tabulate({&likelihood, cell, part.prior, cavity.noise}, part.peak, weight * part.weight));
  }
}

void Marginal::mix_with_moved_copy(double shift, double weight) {
  shift_ = shift;
  moved_weight_ = weight;
  mean_ += weight * shift;
}

Marginal::Value Marginal::at(double predictor) const {
  const Value own = unmoved_at(predictor);
  if (moved_weight_ == 0) return own;
  const Value moved = unmoved_at(predictor - shift_);
  return {std::lerp(own.below, moved.below, moved_weight_),
          std::lerp(own.density, moved.density, moved_weight_)};
}

Marginal::Value Marginal::unmoved_at(double predictor) const {
  Value sum;
  for (const Table& table : tables_) {
    const auto k = std::ranges::upper_bound(table.at, predictor) - table.at.begin();
    if (k == 0) continue;
    if (k == points) {
      sum.below += table.below.back();
      continue;
    }
    const double width = table.at[k] - table.at[k - 1], u = (predictor - table.at[k - 1]) / width;
    const double rise = table.below[k] - table.below[k - 1];
    const double left = table.density[k - 1] * width, right = table.density[k] * width;
    const double square = 3 * rise - 2 * left - right, cube = left + right - 2 * rise;
    sum.below += table.below[k - 1] + std::clamp(u * (left + u * (square + u * cube)), 0.0, rise);
    sum.density += std::max(0.0, left + u * (2 * square + 3 * u * cube)) / width;
  }
  sum.below = std::min(sum.below, 1.0);
  return sum;
}

double Marginal::quantile(double probability, double guess) const {
  constexpr int most_steps = 80;
  constexpr double relative_accuracy = 1e-5;
  double low = HUGE_VAL, high = -HUGE_VAL;
  for (const Table& table : tables_) {
    low = std::min(low, table.at.front() + std::min(shift_, 0.0));
    high = std::max(high, table.at.back() + std::max(shift_, 0.0));
  }
  double here = std::clamp(guess, low, high);
  for (int steps = 0; steps < most_steps; ++steps) {
    const Value value = at(here);
    const double excess = value.below - probability;
    if (std::abs(excess) < relative_accuracy * std::min(probability, 1 - probability)) break;
    (excess < 0 ? low : high) = here;
    here -= excess / value.density;
    if (!(here > low && here < high)) here = (low + high) / 2;
  }
  return here;
}

}  // namespace gsom::posterior
