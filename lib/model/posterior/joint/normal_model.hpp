#pragma once

#include <optional>

#include "model/posterior/joint/level_prior.hpp"
#include "model/posterior/joint/scales.hpp"
#include "model/posterior/joint/smoother.hpp"
#include "model/posterior/posterior.hpp"

namespace gsom::posterior {

/// Each cell's count and its own effect, as a normal observation of f.
struct CellSites {
  Vector precision, value;
};

/// The joint posterior of f = level + Xθ + u + w, given the sites and the scales.
///
/// Its mean comes from one solve. Its variances come from *probes*: solves for noise that is drawn
/// from the prior, whose solutions err just as the mean does. Given the neighbours' u, the level
/// and θ, an area's variance is known exactly, so the probes supply only what doubt about those
/// adds.
class NormalModel {
 public:
  NormalModel(const Problem& problem, const Axis& axis, const Kernels& kernels);

  const MapPrecision& map() const { return map_; }
  const Modes& modes() const { return smoother_->modes(); }
  bool accurate() const { return smoother_->accurate(); }

  /// Solves for the data and for seven probes, starting from the last solution. The sites must
  /// stay as they are while the functions below are used.
  void solve(const CellSites& sites, const JointScales& scales, double tolerance);
  /// The law of a cell's f without its own site.
  Normal cavity(int cell) const;
  std::vector<Normal> slopes() const;
  const DenseMatrix& slope_covariance() const { return slope_covariance_; }
  /// As in Findings.
  DenseMatrix covariance_with_slopes() const;
  Vector explained() const { return problem_.design.columns * slopes_.col(0); }

  /// What the last solve shows of the scales, apart from the noise.
  Evidence evidence();
  /// What it shows of the areas' lasting pattern, and that pattern's effective parameters.
  std::pair<Vector, double> lasting_pattern(const JointScales& scales);
  void learn_levels() { levels_.learn(found_.levels.col(0), smoother_->level_root()); }
  double level_freedom() const { return levels_.freedom(); }

  /// Replaces the seven probes by many more, for the final variances. In them and in all draws,
  /// the variance that comes from outside an area is multiplied by `widening`.
  void probe(int batches, double widening);
  // As in Posterior. These need probe().
  double variance(int cell) const;
  Field draw_errors(const RandomLanes& random) const;
  void baseline_moments(int area, const Baselines& baselines, std::span<const double> weights,
                        std::span<BaselineMoments> moments) const;

 private:
  /// What an area's filter finds of one cell, given the neighbours' u, the level and θ.
  struct Local {
    double variance = 0;  ///< Of f, without the cell's own site.
    double surprise = 0;  ///< The site's value less the mean of that f.
    double spread = 0;    ///< The variance of that mean over the probes.
    float precision = 0;  ///< Of the surprise.
  };
  /// One batch of probes.
  struct Probes {
    Field errors;  ///< Of f.
    Field passed;  ///< The part of them that comes from outside each area.
  };

  void factor(KalmanFilter& filter, int area, bool given_neighbours) const;
  void factor_areas();
  void weigh_covariates();
  Field map_noise(const RandomLanes& random, const Lane& noisy) const;
  void add_strata_noise(int area, const RandomLanes& random, const Lane& noisy,
                        Field& values) const;
  Pulls pulls_for(const RandomLanes& random, const Lane& noisy, const DenseMatrix& slopes,
                  const Field& of_map) const;
  Lane explained(const DenseMatrix& slopes, int cell) const;
  DenseMatrix against_covariates(const Field& scores) const;
  Field from_outside(const Smoothed& found, const DenseMatrix& slopes, bool with_neighbours) const;
  Field draw_own_errors(const RandomLanes& random, Field outside) const;
  Probes draw_probes(const RandomLanes& random) const;

  const Problem& problem_;
  const Kernels& kernels_;
  int areas_, periods_;
  MapPrecision map_;
  LevelPrior levels_;

  const CellSites* sites_ = nullptr;
  std::optional<Course> smooth_, own_;
  DenseMatrix smooth_covariance_;
  DenseMatrix strata_root_;  ///< Of what an area's own strata keep.
  AreaFilters own_filters_, local_filters_;
  mutable Smoother::Workspace work_;
  mutable std::optional<Smoother> smoother_;

  Smoothed found_;
  Field scores_;
  std::vector<Local> locals_;
  std::vector<Smoothed> of_covariates_;
  DenseMatrix slopes_, slope_covariance_;  ///< The first has a column for each lane.
  float stretch_ = 1;                      ///< The root of that widening.
  Eigen::MatrixXf own_root_;
  std::vector<Probes> probes_;
};

}  // namespace gsom::posterior
