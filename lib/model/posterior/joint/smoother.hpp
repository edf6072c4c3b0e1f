#pragma once

#include "model/posterior/joint/area_filters.hpp"
#include "model/posterior/joint/fields.hpp"
#include "model/posterior/joint/modes.hpp"

namespace gsom::posterior {

/// What pulls on the smooth part and on the levels, in each lane.
struct Pulls {
  /// The values, weighed by each area's own filter, which takes its own course into account.
  Field of_values;
  /// Noise of covariance Q in each period, which stands for the prior's doubt. Null is none.
  const Field* of_map = nullptr;
  DenseMatrix of_levels;  ///< A row for each period, and a column for each lane.
};

/// The smooth part u and the levels that balance the pulls. Empty ones are a start from zero.
struct Smoothed {
  Field smooth;
  DenseMatrix levels;
};

/// Solves the normal model that is left once every count has become a site, by conjugate gradients
/// in the modes of time. It holds for one set of sites and scales.
class Smoother {
 public:
  /// Vectors that are kept from one solve to the next, since they are large.
  struct Workspace {
    Field solution, residual, direction, image, of_map;
  };

  /// `own` has the filters for the areas' own courses and the sites.
  Smoother(const MapPrecision& map, const AreaFilters& own, Modes modes,
           const DenseMatrix& level_precision, Workspace& work);

  const Modes& modes() const { return modes_; }
  /// A root of the levels' covariance, as the preconditioner has it: a row for each period.
  DenseMatrix level_root() const;

  /// `found` holds the start. A lane's `tolerance` bounds its error, in posterior standard
  /// deviations, as a root mean square over all directions. `scores`, if it is not null, gets K⁻¹
  /// times the values, where K is their whole covariance.
  void solve(const Pulls& pulls, const WideLane& tolerance, Smoothed& found, Field* scores);
  /// Whether every solve so far has met its tolerance.
  bool accurate() const { return accurate_; }

 private:
  using Levels = Eigen::Array<double, Eigen::Dynamic, lanes>;

  void weigh(const Field& smooth, const Levels& levels, const Field* pulls, Field& result) const;
  void start(const Pulls& pulls, const Smoothed& found);
  WideLane precondition(const WideLane& step);
  void turn_direction(const WideLane& keep);
  WideLane apply();
  void find_scores(const Pulls& pulls, Field& scores);

  const MapPrecision& map_;
  const AreaFilters& own_;
  Modes modes_;
  Workspace& work_;
  int areas_, periods_;
  Eigen::MatrixXf to_time_, pulls_to_modes_;
  DenseMatrix level_prior_;         ///< The levels' prior precision, in the modes.
  DenseMatrix level_inverse_root_;  ///< Of that plus what the data say, once u has had its share.
  Levels level_, level_residual_, level_direction_, level_image_;
  bool accurate_ = true;
};

}  // namespace gsom::posterior
