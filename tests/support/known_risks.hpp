#pragma once

#include <cmath>
#include <random>
#include <vector>

#include "gsom/estimate.hpp"
#include "gsom/matrix.hpp"

/// Risks that are known, on a square grid, and counts that are drawn from them.
namespace gsom::testing {

enum class Truth { flat, smooth, sharp, rough };

/// Log risks, with a deviation of about 0.4 unless they are flat.
inline Vector log_risks(Truth truth, int side, std::mt19937& random) {
  std::normal_distribution<double> normal;
  const auto anywhere = [&] { return std::uniform_real_distribution<double>(0, side)(random); };
  Vector level = Vector::Zero(side * side);
  const auto add = [&](const auto& at) {
    for (int area = 0; area < level.size(); ++area) level[area] += at(area % side, area / side);
  };
  for (int wave = 0; wave < 4 && (truth == Truth::smooth || truth == Truth::rough); ++wave) {
    const double across = 0.35 * normal(random), down = 0.35 * normal(random), phase = anywhere();
    add([&](int x, int y) { return 0.28 * std::cos(across * x + down * y + phase); });
  }
  for (int patch = 0; patch < 2 && truth == Truth::sharp; ++patch) {
    const double across = anywhere(), down = anywhere();
    add([&](int x, int y) {
      return std::hypot(x - across, y - down) < side / 5.0 ? std::log(3) : 0;
    });
  }
  if (truth == Truth::rough) add([&](int, int) { return 0.2 * normal(random); });
  return level.cwiseMin(std::log(4));
}

/// A column for each period. Each keeps `memory` of the last, and has the variance of one map.
inline DenseMatrix drifting_risks(Truth truth, int side, int periods, double memory,
                                  std::mt19937& random) {
  DenseMatrix levels(side * side, periods);
  levels.col(0) = log_risks(truth, side, random);
  for (int period = 1; period < periods; ++period)
    levels.col(period) = memory * levels.col(period - 1) +
                         std::sqrt(1 - memory * memory) * log_risks(truth, side, random);
  return levels;
}

struct KnownCounts {
  Signal signal;
  std::vector<double> means;  ///< The true mean of each cell.
  std::vector<double> risks;  ///< Its rate over the whole map's in its period.
};

/// Populations vary threefold, and the cells have `cases` on average.
inline KnownCounts draw_counts(const DenseMatrix& levels, double cases, std::mt19937& random) {
  KnownCounts drawn;
  drawn.signal.periods = static_cast<int>(levels.cols());
  Vector people(levels.rows());
  for (double& count : people) count = std::uniform_int_distribution(2000, 6000)(random);
  drawn.signal.population.assign(people.begin(), people.end());
  DenseMatrix means = people.asDiagonal() * levels.array().exp().matrix();
  means *= cases / means.mean();
  for (const auto period : means.colwise()) {
    for (int area = 0; area < people.size(); ++area) {
      drawn.means.push_back(period[area]);
      drawn.risks.push_back(period[area] / people[area] * people.sum() / period.sum());
      drawn.signal.value.push_back(std::poisson_distribution(period[area])(random));
    }
  }
  return drawn;
}

/// Hides the counts from `low` to 4.
inline void suppress_small_counts(Signal& signal, double low) {
  for (double& count : signal.value) {
    const bool hidden = count >= low && count <= 4;
    signal.upper.push_back(hidden ? 4 : std::nan(""));
    if (hidden) count = low;
  }
}

/// How often something holds, among the cases that it was asked of.
struct Share {
  double hits = 0, tries = 0;

  void add(bool holds) {
    hits += holds ? 1 : 0;
    ++tries;
  }
  double value() const { return tries > 0 ? hits / tries : 0; }
};

}  // namespace gsom::testing
