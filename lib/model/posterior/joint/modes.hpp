#pragma once

#include "model/posterior/joint/map_precision.hpp"

namespace gsom::posterior {

/// A basis for time in which the smooth part's prior and an average area's data are both diagonal.
/// There each mode is nearly a map of its own, with the precision Q/strength + diag(data). That is
/// what preconditions the joint system, and it needs no factor larger than one map's.
struct Modes {
  /// Modes of like strength share one factor.
  struct Band {
    double strength = 1;
    Vector data;  ///< Each area's precision, where the average area's is 1.
    MapPrecision::Factor factor;
    Eigen::VectorXf follows;  ///< How far each area's smooth part makes up for a change of level.
    double level_information = 0;  ///< What is then left of the data's say on the level.
  };

  /// `smooth` and `own` are the covariances in time of the two parts, and `precision` that of the
  /// sites, with a row for each area.
  Modes(const MapPrecision& map, const DenseMatrix& smooth, const DenseMatrix& own,
        const Eigen::Ref<const DenseMatrix>& precision);

  const Band& band_of(int mode) const { return bands[band[mode]]; }

  DenseMatrix basis;  ///< A column for each mode, and a row for each period.
  DenseMatrix dual;   ///< The inverse of its transpose.
  DenseMatrix turn;   ///< The orthogonal part of the basis.
  Vector strength;    ///< Each mode's prior variance, where the average area's noise is 1.
  std::vector<Band> bands;
  std::vector<int> band;
  /// How much stiffer each mode is than its band. It is 1, but for modes too weak for data to
  /// matter.
  Vector stiffness;
};

}  // namespace gsom::posterior
