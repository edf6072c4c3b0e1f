#pragma once

#include "model/posterior/blend/blend.hpp"
#include "model/posterior/laws/score_curve.hpp"

namespace gsom::posterior {

/// The blend's law of one cell's *measure*, for the sums, changes and draws that are made of it.
/// For counts the measure is `rate`, or `filtered` where there is no rate. For other values it is
/// `filtered`.
struct CellLaw {
  /// False where the estimate is unknown, or is settled because the period has no case.
  bool varies = false;
  BlendedCurves curves;  ///< On the family's scale for comparing.
  /// The mean in each part of the blend, and in the whole.
  std::array<double, BlendedCurves::parts> part_mean{};
  double mean = std::nan("");

  double at_unit_risk = 0, at_threshold = 0;  ///< The measure there.
  double size = 0;  ///< What the measure is multiplied by in a total; 0 if the cell counts in none.
};

/// Sets the estimate's vectors for each cell, apart from the changes, in the user's units.
std::vector<CellLaw> describe_cells(const Problem& problem, const Blend& blend, Estimate& estimate);

}  // namespace gsom::posterior
