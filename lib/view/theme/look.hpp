#pragma once

#include <array>
#include <string_view>

#include "gsom/trend_filter.hpp"

/// What the page, the figure and the QGIS style have in common.
namespace gsom::view {

/// A line with round ends, in a square tile that repeats.
struct Mark {
  double x1, y1, x2, y2, width;
};
inline constexpr int tile_side = 6;

/// How areas of one status are told from the rest: by texture, which needs no colour vision.
struct StatusLook {
  std::string_view label;
  std::string_view blank;  ///< The fill where there is no value.
  std::array<Mark, 2> marks;
};

inline const StatusLook& look_of(AreaStatus status) {
  static constexpr std::array<StatusLook, 4> looks{{
      {"Observed", "#e8e8e8", {}},
      {"Suppressed count", "#e8e8e8", {{{1.5, 1.5, 1.6, 1.5, 1.3}, {4.5, 4.5, 4.6, 4.5, 1.3}}}},
      {"No data; filled from neighbours", "#e8e8e8", {{{0, 6, 6, 0, 0.6}}}},
      {"No estimate", "#b4b4b4", {{{0, 6, 6, 0, 0.6}, {0, 0, 6, 6, 0.6}}}},
  }};
  return looks[static_cast<int>(status)];
}

inline constexpr std::array all_statuses{AreaStatus::observed, AreaStatus::suppressed,
                                         AreaStatus::filled, AreaStatus::unknown};

}  // namespace gsom::view
