#include "model/clusters/null/dice.hpp"

#include <boost/random/binomial_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <boost/random/uniform_01.hpp>

#include "model/clusters/null/counts.hpp"

namespace gsom::clusters {
namespace {

/// A factor whose variance is below this is 1.
constexpr double no_variance = 1e-12;

}  // namespace

Dice::Dice(std::uint64_t seed, int replicate) {
  constexpr int half = 32;
  std::seed_seq words{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> half),
                      static_cast<std::uint32_t>(replicate)};
  engine_.seed(words);
}

double Dice::uniform() { return boost::random::uniform_01<double>()(engine_); }

double Dice::normal() { return boost::random::normal_distribution<double>()(engine_); }

double Dice::gamma(double shape) {
  return boost::random::gamma_distribution<double>(shape)(engine_);
}

double Dice::factor(double variance, bool heavy_tails) {
  if (!(variance > no_variance)) return 1;
  if (!heavy_tails) return variance * gamma(1 / variance);
  // Michael, Schucany and Haas's method: one of two roots, whose product is 1.
  const double half = variance * std::pow(normal(), 2) / 2;
  const double root = 1 + half + std::sqrt(half * (half + 2));
  return uniform() * (1 + root) < 1 ? root : 1 / root;
}

double Dice::chance(double mean, double correlation) {
  if (!(correlation > no_variance && mean > 0 && mean < 1)) return mean;
  if (correlation < 1) {
    const double weight = 1 / correlation - 1;
    const double yes = gamma(weight * mean), no = gamma(weight * (1 - mean));
    if (yes + no > 0) return yes / (yes + no);
  }
  return uniform() < mean ? 1 : 0;
}

double Dice::poisson(double mean) {
  // Past this a count is normal to within single precision, and may not fit in a whole number.
  constexpr double huge = 1e13;
  if (mean > huge) return mean + std::sqrt(mean) * normal();
  if (!(mean > 0)) return 0;
  return static_cast<double>(boost::random::poisson_distribution<std::int64_t>(mean)(engine_));
}

double Dice::binomial(double trials, double chance) {
  if (!(trials > 0 && chance > 0)) return 0;
  if (chance >= 1) return trials;
  return static_cast<double>(boost::random::binomial_distribution<std::int64_t>(
      static_cast<std::int64_t>(trials), chance)(engine_));
}

double Dice::hypergeometric(double cases, double some, double all) {
  const auto each_count = [&](const auto& visit) {
    const auto ratio = [&](double count) {
      return (cases - count) * (some - count) / ((count + 1) * (all - some - cases + count + 1));
    };
    each_likely_count(std::max(0.0, cases + some - all), std::min(cases, some), cases * some / all,
                      ratio, visit);
  };
  double left = 0, drawn = 0;
  each_count([&](double, double weight) { left += weight; });
  left *= uniform();
  each_count([&](double count, double weight) {
    if (left >= 0) drawn = count;
    left -= weight;
  });
  return drawn;
}

}  // namespace gsom::clusters
