#pragma once

#include <optional>

#include "model/posterior/blend/judge.hpp"

namespace gsom::posterior {

/// The joint posterior with another pattern that lasts through all the periods. Each area's course
/// is moved up or down as a whole, so its changes stay the joint posterior's own.
struct LastingMap {
  Member member;
  std::vector<BlendMember> parts;  ///< What that pattern is a blend of. Their weights add up to 1.
  /// From 0 to 1, how near the series comes to standing still. It scales the member's weight, so
  /// that the result does not jump where the map first becomes worth fitting.
  double stillness = 0;
};

/// Where risks hardly move, all the periods' cases together make one map with many cases. The blend
/// for one map, exact fits and all, then finds a flat, a sharp or a very smooth pattern better than
/// the joint posterior does. Nothing if the risks plainly move. Counts as `share` of the meter.
std::optional<LastingMap> fit_lasting_map(const Problem& problem, const Judge& judge,
                                          const Findings& joint, const Prediction& prediction,
                                          double share);

}  // namespace gsom::posterior
