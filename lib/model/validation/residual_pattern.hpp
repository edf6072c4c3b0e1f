#pragma once

#include <span>
#include <vector>

#include "gsom/graph.hpp"

namespace gsom::validation {

/// Moran's I between areas that are some links apart, and the band that holds it 95 times in 100
/// if the residuals are independent.
struct Lag {
  int links = 0;
  double moran = 0, lower = 0, upper = 0;
};

/// Pools that over any number of maps of residuals.
class ResidualPattern {
 public:
  explicit ResidualPattern(const Graph& graph);

  /// One residual for each area; NaN for none.
  void add(std::span<const double> residuals);
  /// Those that have a pair of areas.
  std::vector<Lag> lags() const;

 private:
  struct Ring {
    std::vector<Edge> pairs;
    double counted = 0, products = 0, squared_products = 0, by_chance = 0;
  };

  std::vector<Ring> rings_;
  double squares_ = 0, residuals_ = 0;
};

}  // namespace gsom::validation
