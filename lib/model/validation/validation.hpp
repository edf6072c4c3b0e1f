#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/notice.hpp"
#include "model/result_table.hpp"
#include "model/validation/residual_pattern.hpp"

namespace gsom::validation {

/// One model's scores, as means over the held-out cells of all the folds.
struct Score {
  std::string name, label;
  double deviance = 0;
  double coverage = 0;  ///< Of the intervals for the held-out values, at the model's level.
  /// The standard error of the gap between this deviance and the estimate's, from the areas' gaps.
  double gap_error = 0;
};

struct Calibration {
  double nominal = 0, covered = 0;
};

struct Validation {
  int folds = 0;
  std::size_t cells = 0;  ///< How many were scored, in all the folds together.
  double level = 0;
  std::vector<Score> scores;  ///< The estimate's, and then the simple models'.
  std::vector<Calibration> calibration;
  std::vector<Lag> residual_pattern;
  /// Many counts are suppressed, so those that could be scored were chosen by their values.
  bool biased = false;
};

/// Fits the model again to each fold. `model` has its loss, `labels` its ids, and `noise` is as in
/// Estimate. Unset, with a warning, if the data are too few to split.
std::optional<Validation> validate(const Graph& graph, const Signal& signal,
                                   const std::vector<Covariate>& covariates,
                                   const EstimateModel& model, double noise, const Labels& labels,
                                   const Options& options, const Progress& progress,
                                   Notices& notices);

/// "validation", "calibration" and "residual_pattern", for a page.
std::vector<Listing> listings_of(const Validation& validation);
/// One line for a summary.
std::string summarise(const Validation& validation);

}  // namespace gsom::validation
