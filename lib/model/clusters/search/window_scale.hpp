#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "model/clusters/tuning.hpp"

namespace gsom::clusters {

/// The log likelihood ratio of a set of areas for one raised risk is slope·excess − offset.
struct Tilt {
  float slope = 0, offset = 0;
};

/// What judges any set of areas over one run of periods. Counts here are divided by their
/// dispersion, so that an area's variance is its expected count, as under Poisson's law.
struct WindowScale {
  std::vector<double> expected;  ///< For each area.
  std::vector<double> share;     ///< Of the cases that are expected, before that division.
  double total = 0;              ///< Of `expected`.
  double most_share = 0;
  double sign = 1;     ///< −1 if low rates are sought.
  double chance = 0;   ///< Of a case in a trial, if it is the same in all. Otherwise 0.
  double batches = 0;  ///< By how much a typical count's dispersion was above 1.
  /// By the number of areas in a set, the variance of the relative swings that they make together.
  std::vector<double> swing;

  /// How many times its variance without swings a set of so many areas has.
  double inflation(double in_set, int areas) const {
    return 1 + plain_variance(in_set) * swing[areas];
  }
  double plain_variance(double in_set) const { return in_set * (1 - in_set / total); }
  double variance(double in_set, int areas) const {
    return plain_variance(in_set) * inflation(in_set, areas);
  }

  /// For the risk that a set with this variance before swings would just plainly show.
  Tilt tilt(double plain, int areas) const {
    constexpr float least_variance = 1e-6F, least_root = 0.2F;
    const auto inflated = static_cast<float>(1 + plain * swing[areas]);
    const float mean = std::max(static_cast<float>(plain) / inflated, least_variance);
    // A count's square root has a standard deviation of one half.
    const float step = std::max(
        static_cast<float>(sign * tuning::sought_deviations / 2) / std::sqrt(mean), least_root - 1);
    const auto [slope, growth] = towards(step * (2.0 + step), batches);
    return {static_cast<float>(slope) / inflated, static_cast<float>(mean * (growth - slope))};
  }

  /// By how much score() overstates the evidence of a set, if cases come in batches.
  double overstated(double excess, double in_set, int areas) const {
    const double rise = excess / in_set;
    if (!(batches > 0 && rise > 0 && std::isfinite(rise))) return 0;
    const auto ratio = [&](double with_batches) {
      const auto [slope, growth] = towards(rise, with_batches);
      return slope * (in_set + excess) - growth * in_set;
    };
    return (ratio(0) - ratio(batches)) / inflation(in_set, areas);
  }

  /// Kulldorff's log likelihood ratio, or 0 for an excess of the other sign. It is never above
  /// excess² / variance(), which spares most sets its logarithms.
  double score(double excess, double in_set, int areas) const {
    if (!(sign * excess > 0 && in_set > 0 && in_set < total)) return 0;
    const auto inside_and_out = [&](double scale, double more) {
      return gain(scale * in_set, more) + gain(scale * (total - in_set), -more);
    };
    double ratio = inside_and_out(1, excess);
    if (chance > 0) ratio = (1 - chance) * (ratio + inside_and_out((1 - chance) / chance, -excess));
    return ratio / inflation(in_set, areas);
  }

 private:
  /// The log likelihood ratio for a risk of 1 + rise is first·count − second·expected. It is that
  /// of a negative binomial count, for which one large batch of cases is no great surprise.
  static std::pair<double, double> towards(double rise, double batches) {
    if (!(batches > 0)) return {std::log1p(rise), rise};
    const double dispersion = 1 + batches, damping = std::log1p(batches * rise / dispersion);
    return {dispersion * (std::log1p(rise) - damping), dispersion * damping / batches};
  }

  static double gain(double mean, double excess) {
    return mean + excess > 0 ? (mean + excess) * std::log1p(excess / mean) : 0;
  }
};

}  // namespace gsom::clusters
