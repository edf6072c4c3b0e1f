#include "solver/losses/gaussian.hpp"

#include <utility>

#include "base/fail.hpp"
#include "base/ranked.hpp"

namespace gsom {

Gaussian::Gaussian(Vector y, Vector weights, double spread)
    : y_(std::move(y)), weights_(std::move(weights)) {
  if (weights_.size() == 0) weights_.setOnes(y_.size());
  if (weights_.size() != y_.size()) {
    fail("There are {} weights, where one for each of the {} values was expected.", weights_.size(),
         y_.size());
  }
  constexpr double largest_to_square = 1e150;
  Eigen::Index known = 0;
  for (int i = 0; i < y_.size(); ++i) {
    if (std::isnan(y_[i])) weights_[i] = 0;
    if (std::abs(y_[i]) > largest_to_square)
      fail("Value {} is {}, which is too large to square.", i + 1, y_[i]);
    if (!(weights_[i] >= 0) || std::isinf(weights_[i])) {
      fail("Weight {} is {}, but must be finite and not negative.", i + 1, weights_[i]);
    }
    known += static_cast<int>(weights_[i] > 0);
    if (weights_[i] == 0) y_[i] = HUGE_VAL;  // For now, so that it comes last.
  }
  // Medians, so that one wild value does not set the scale.
  const double centre = known == 0 ? 0 : ranked({y_.data(), y_.data() + y_.size()}, known / 2);
  if (known < y_.size()) y_ = (weights_.array() > 0).select(y_, centre);
  if (spread == 0) spread = typical_size((y_.array() - centre).abs());
  if (spread == 0) spread = centre != 0 ? std::abs(centre) : 1;
  set_start(y_, spread, typical_size(weights_));
}

// The same as the base's, but here term() is known and is inlined.
void Gaussian::terms(std::span<const int> members, const Terms::Values& x, Terms& result) const {
  result.resize(x.size());
  for (int at = 0; at < x.size(); ++at) result.set(at, term(members[at], x[at]));
}

double Gaussian::common_value(std::span<const int> members, double pull, double low,
                              double high) const {
  // Sums of differences keep equal values exact, and survive a large offset.
  const double origin = y_[members.front()];
  double weight = 0, sum = -pull;
  for (const int i : members) {
    weight += weights_[i];
    sum += weights_[i] * (y_[i] - origin);
  }
  return std::clamp(weight > 0 ? origin + sum / weight : origin, low, high);
}

void Gaussian::slopes(std::span<const int> members, double t, double* result) const {
  for (const int i : members) result[i] = weights_[i] * (t - y_[i]);
}

std::unique_ptr<Smooth> Gaussian::in_units(const Vector& units) const {
  return std::make_unique<Gaussian>(y_.cwiseQuotient(units),
                                    weights_.cwiseProduct(units.cwiseAbs2()));
}

std::unique_ptr<Loss> gaussian_loss(const Vector& y, const Vector& weights) {
  return std::make_unique<Gaussian>(y, weights);
}

}  // namespace gsom
