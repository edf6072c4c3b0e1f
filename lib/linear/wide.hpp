#pragma once

#include <cmath>
#include <utility>

#include "gsom/matrix.hpp"

namespace gsom {

/// A number of about 32 digits, as the sum of two doubles. Each operation keeps its own rounding
/// error in `low`, as in the compensated sums of Ogita, Rump and Oishi (2005).
struct Wide {
  double high = 0, low = 0;

  void add(double value) {
    const double sum = high + value, part = sum - high;
    low += (high - (sum - part)) + (value - part);
    high = sum;
  }
  void add_product(double factor, Wide other) {
    const double product = factor * other.high;
    add(product);
    low += std::fma(factor, other.high, -product) + factor * other.low;
  }
  double rounded() const { return high + low; }
  /// The same number, with the nearest double as `high`.
  Wide tidied() const {
    Wide result{high};
    result.add(low);
    return result;
  }
};

/// sum − a·b.
inline Wide less_product(Wide sum, Wide a, Wide b) {
  sum.add_product(-a.high, b);
  sum.low -= a.low * b.high;
  return sum.tidied();
}

inline Wide quotient(Wide a, Wide b) {
  const double first = a.high / b.high;
  return Wide{first, less_product(a, {first}, b).high / b.high}.tidied();
}

struct WideVector {
  Vector high, low;

  WideVector() = default;
  explicit WideVector(Vector values) : high(std::move(values)), low(Vector::Zero(high.size())) {}

  Wide operator[](Eigen::Index i) const { return {high[i], low[i]}; }
  void set(Eigen::Index i, Wide value) {
    high[i] = value.high;
    low[i] = value.low;
  }
  void add_product(Eigen::Index i, double factor, Wide other) {
    Wide sum = (*this)[i];
    sum.add_product(factor, other);
    set(i, sum);
  }
  /// Adds step·direction, and leaves in `high` the doubles that are nearest to the sums.
  void advance(double step, const Vector& direction) {
    for (Eigen::Index i = 0; i < high.size(); ++i) {
      add_product(i, step, {direction[i]});
      set(i, (*this)[i].tidied());
    }
  }
  Vector rounded() const { return high + low; }
};

}  // namespace gsom
