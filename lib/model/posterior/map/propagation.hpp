#pragma once

#include <vector>

#include "model/posterior/laws/tilts.hpp"
#include "model/posterior/map/trend_prior.hpp"
#include "model/posterior/outcome.hpp"

namespace gsom::posterior {

/// What can be learnt from the data.
struct Scales {
  double beta = 1;
  double area_effects = 0;
  double noise = 1;  ///< The Gaussian loss's variance at weight 1. For counts it stays 1.

  EffectLaw effects() const { return {area_effects}; }
};

/// What one sweep found.
struct Sweep {
  Pull beta, area_effects, noise;
  Moves moves;
  bool broke_down = false;

  void add(const Sweep& other);
};

/// What holds up the level of a group of areas that is cut off from the rest.
enum class Levels {
  free,    ///< Its own data alone, as in the trend filter, unless they give it no finite level.
  pooled,  ///< It varies as the trend does over the whole map, whose own level has a prior.
};

/// The posterior of one map, y ~ loss(x + Xθ + v), by expectation propagation: each
/// area's likelihood and each row of the penalty is replaced by a normal site, and all the sites
/// are refined together, one sweep at a time.
class Propagation {
 public:
  /// `design` may have no columns.
  Propagation(TrendPrior& prior, const Observations& data, DenseMatrix design, Scales scales,
              Levels levels);

  void set_scales(Scales scales);
  void set_slope_prior(JointSite site) { slope_prior_ = std::move(site); }

  /// The sites move `step` of the way to their new values.
  Sweep sweep(double step, int worker, int threads);

  const Scales& scales() const { return scales_; }
  const TrendPrior& prior() const { return *prior_; }
  const Likelihood& likelihood() const { return likelihood_; }
  /// False if no data are linked to the area.
  bool reached(int area) const { return reached_[prior_->graph().component_of()[area]]; }

  // These hold after a sweep.
  const Moments& moments() const { return moments_; }
  Cavity cavity(int area) const;
  /// Draws of x + Xθ less its mean. `for_slopes` is the same for the maps that share their slopes.
  void draw_errors(const RandomLanes& random, const RandomLanes& for_slopes, int worker,
                   std::span<Lane> errors) const;
  /// The variance of the trend over the map, its own uncertainty included.
  double trend_spread() const { return spread_.variance; }
  /// For each area, the slope of its site's log at the mean: a weighted residual.
  Vector scores() const {
    return area_sites_.shift - area_sites_.precision.cwiseProduct(moments_.area);
  }

 private:
  void find_free_components();
  void start_area_sites();
  Sites level_sites() const;
  void refine_rows(int first, int last, double step, Sweep& found);
  void refine_areas(int first, int last, double step, Sweep& found);
  void measure_spread();

  TrendPrior* prior_;
  Likelihood likelihood_;
  DenseMatrix design_;
  Scales scales_;
  Levels levels_;
  JointSite slope_prior_;
  std::vector<bool> reached_, free_;  ///< For each component.
  std::vector<int> component_size_;
  double largest_beta_ = 0;

  Sites area_sites_, row_sites_;
  Moments moments_;
  std::vector<Normal> cavities_;
  std::vector<Normal> laws_;  ///< Of each η.
  Normal spread_;
};

}  // namespace gsom::posterior
