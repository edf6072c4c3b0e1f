#pragma once

#include <vector>

#include "model/observations/observations.hpp"

namespace gsom::validation {

/// What a model believes of one cell.
struct Belief {
  double mean = 0;  ///< Of its cases for one unit of its size, or of its value. NaN if it has none.
  double deviation = 0;  ///< Of the log of that, of its log odds, or of the value itself.
};
using Beliefs = std::vector<Belief>;

/// From the estimates of the cells of `data`, and their intervals at this level.
Beliefs beliefs_of(const Observations& data, const std::vector<double>& mean,
                   const std::vector<double>& lower, const std::vector<double>& upper,
                   double level);

/// How a simple model weighs an area's own data against the mean of its layer.
enum class Shrinkage {
  none,     ///< Its own alone. A count gains half a case, so that none is ruled out.
  full,     ///< A flat map.
  moments,  ///< Marshall's empirical Bayes, by the method of moments.
};

/// `unit_variance` is the Gaussian noise's variance at weight 1, or the counts' dispersion.
Beliefs simple_beliefs(const Observations& data, Shrinkage shrinkage, double unit_variance);

}  // namespace gsom::validation
