#pragma once

#include <cstdint>
#include <random>

namespace gsom::clusters {

/// The random numbers of one simulated map. They depend on the seed and the map's number alone, and
/// so not on the thread that draws them or on the standard library.
class Dice {
 public:
  Dice(std::uint64_t seed, int replicate);

  double normal();
  /// A factor with mean 1 and this variance: gamma, or with heavy tails inverse Gaussian.
  double factor(double variance, bool heavy_tails = false);
  /// A chance with this mean, under which any two trials have this correlation.
  double chance(double mean, double correlation);

  double poisson(double mean);
  double binomial(double trials, double chance);
  /// How many of `cases` among `all` trials fall in `some` of them.
  double hypergeometric(double cases, double some, double all);

 private:
  double uniform();
  double gamma(double shape);

  std::mt19937_64 engine_;
};

}  // namespace gsom::clusters
