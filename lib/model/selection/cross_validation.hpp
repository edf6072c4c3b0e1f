#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <vector>

#include "model/filter/fitter.hpp"
#include "model/selection/thinning.hpp"

namespace gsom {

/// Scores models by how well they predict cases that they were not shown.
class CrossValidation {
 public:
  /// With periods, each fold sees `window` of them in a row, and the windows are spread over all.
  CrossValidation(const Graph& graph, const Observations& data, int window, const Options& options);

  /// Must come before score().
  void use(const Layout& layout);
  /// Each area's share of the mean deviance of the held-out data, which for the Gaussian loss is
  /// their weighted squared error.
  Vector score(const Parameters& parameters);

  /// The standard deviation of the noise in the loss's gradient, which is β's natural unit.
  double beta_unit() const { return beta_unit_; }
  bool cancelled() const { return cancelled_; }

 private:
  struct Part {
    Observations train;
    std::shared_ptr<const Separable> test;
    /// The search tries the neighbours of the best model so far, so its solution is their start.
    std::optional<Solution> best;
  };

  const Graph& graph_;
  const Options& options_;
  std::vector<Part> parts_;
  std::vector<std::unique_ptr<Fitter>> fitters_;  ///< One for each thread.
  Layout layout_;
  double beta_unit_ = 1;
  double best_score_ = HUGE_VAL;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace gsom
