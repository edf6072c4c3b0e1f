#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "model/posterior/baselines.hpp"
#include "model/posterior/laws/lanes.hpp"
#include "model/posterior/laws/tilts.hpp"
#include "model/posterior/outcome.hpp"
#include "model/posterior/problem.hpp"

namespace gsom::posterior {

/// What a posterior found of the data as a whole, on the working scale.
struct Findings {
  BlendMember description;  ///< Its weight is not yet set.
  Outcome outcome;
  std::vector<Normal> slopes;  ///< For one standard score of each column of the design.
  /// The covariance of the slopes, and that of each cell's f with each of them.
  DenseMatrix slope_covariance, covariance_with_slopes;
  double noise = 1;  ///< As in Cavity; with periods, its mean.
  /// The variances over the map of what has no spatial pattern, and of what has.
  double unstructured = 0, structured = 0;

  /// For each cell, the part of η that an exact fit should take as known: the covariates' effects
  /// and, with periods, the whole map's course. Finding it took `known_freedom` parameters.
  Vector known;
  double known_freedom = 0;
  /// With periods, the same for each area's departure from that which lasts through them all.
  Vector lasting;
  double lasting_freedom = 0;
};

/// How a cell's f goes with the weighted sum of f over its baseline.
struct BaselineMoments {
  double covariance = 0, variance = 0;  ///< The variance is that of the sum.
};

/// A posterior in which each cell's predictor is η = f + v. The parts f are jointly normal, as far
/// as expectation propagation can tell, and given them the effects v are independent. So one cell's
/// law follows from its cavity, and all that ties cells together lies in f.
class Posterior {
 public:
  virtual ~Posterior() = default;

  virtual const Findings& findings() const = 0;
  /// Nothing if no data are linked to the cell.
  virtual std::optional<Cavity> cavity(int cell) const = 0;

  /// The variance of f.
  virtual double shared_variance(int cell) const = 0;
  /// Joint draws of f less its mean, one in each lane.
  virtual Field draw_errors(const RandomLanes& random) const = 0;
  /// For each of an area's periods that has a baseline. `weights` has an entry for each period.
  /// Not for strata.
  virtual void baseline_moments(int area, const Baselines& baselines,
                                std::span<const double> weights,
                                std::span<BaselineMoments> moments) const = 0;
};

using Posteriors = std::vector<std::unique_ptr<Posterior>>;

/// The random numbers for the draws that the estimate makes for its own sums. They are the same in
/// every run, so that the seed moves nothing but the draws that the user asks for.
inline RandomLanes own_random_numbers(int batch) { return RandomLanes(0).split(batch); }

/// How many batches of draws, each a lane wide, to make of so many cells.
inline int batches_for(int cells, tuning::draws::Budget budget) {
  return std::clamp(budget.cell_draws / cells, budget.fewest, budget.most) / lanes;
}

}  // namespace gsom::posterior
