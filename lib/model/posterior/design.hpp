#pragma once

#include <string>
#include <vector>

#include "gsom/estimate.hpp"
#include "model/observations/observations.hpp"

namespace gsom::posterior {

/// The covariates as a matrix, with a column for each number and each category but the commonest.
struct Design {
  DenseMatrix columns;  ///< A row for each cell, in standard scores.
  std::vector<std::string> names;
  std::vector<double> deviations;  ///< One standard score of each column, in the user's units.
  std::vector<double> steps;       ///< As Estimate::covariate_steps.
  /// Of each slope, for one standard score, under the weakly informative prior.
  Vector prior_deviations;

  int size() const { return static_cast<int>(names.size()); }
};

/// Throws InputError, naming the covariate, for one whose slope could not be told.
Design make_design(const std::vector<Covariate>& covariates, const Observations& data,
                   Notices& notices);

}  // namespace gsom::posterior
