#pragma once

#include <Eigen/Core>
#include <limits>
#include <vector>

#include "model/clusters/search/window_scale.hpp"

namespace gsom::clusters {

/// Maps are searched this many at a time. They all meet the same windows, so each step is a few
/// vector instructions, and what depends on the window alone is worked out once.
inline constexpr int maps_at_once = 32;
using Lane = Eigen::Array<float, maps_at_once, 1>;
using Field = std::vector<Lane>;  ///< A lane for each area.

/// A likelihood ratio from its logarithm, kept from overflow and from slow subnormal numbers.
inline Lane bounded_exp(const Lane& logarithm) {
  constexpr float negligible = -25;
  return logarithm.max(negligible).min(tuning::most_log_evidence).exp();
}

inline Field in_every_lane(const std::vector<double>& values) {
  Field field;
  field.reserve(values.size());
  for (const double value : values) field.emplace_back(Lane::Constant(static_cast<float>(value)));
  return field;
}

inline void set_lane(Field& field, int lane, const std::vector<double>& values) {
  for (std::size_t area = 0; area < field.size(); ++area)
    field[area][lane] = static_cast<float>(values[area]);
}

/// Some maps, over one run of periods.
struct Maps {
  const WindowScale& scale;
  const Field& excess;            ///< Observed less expected.
  const std::vector<char>& free;  ///< For each area, whether no stronger cluster has it.
  int count = maps_at_once;       ///< Of the lanes that matter, which are the first.
};

/// One map, in which the best set is sought that holds one of the `anchors`.
struct AnchoredMap {
  const WindowScale& scale;
  const std::vector<double>& excess;
  const std::vector<char>&free, &anchors;
};

struct Outline {
  std::vector<int> areas;
  /// Its score, less a price for the freedom of its shape.
  double merit = -std::numeric_limits<double>::infinity();
};

/// The candidate clusters of one kind.
class ShapeFamily {
 public:
  virtual ~ShapeFamily() = default;
  /// Adds each candidate's likelihood ratio, times its weight, to the evidence of each of its
  /// areas.
  virtual void weigh(const Maps& maps, Field& evidence) const = 0;
  /// Its best candidate. A family with no sharp outlines has none.
  virtual Outline outline(const AnchoredMap& /*map*/) const { return {}; }
};

}  // namespace gsom::clusters
