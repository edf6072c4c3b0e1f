#include "model/posterior/laws/normal.hpp"

#include <numbers>

#include "solver/losses/separable.hpp"

namespace gsom::posterior {

double normal_below(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

double normal_quantile(double probability) {
  const auto excess = [&](double z) {
    return Term{0, normal_below(z) - probability,
                std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi)};
  };
  constexpr double farthest = 40;
  return rising_root(excess, 0, -farthest, farthest, 1);
}

}  // namespace gsom::posterior
