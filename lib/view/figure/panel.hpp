#pragma once

#include <span>

#include "view/drawing/labels.hpp"
#include "view/figure/canvas.hpp"
#include "view/theme/outlines.hpp"
#include "view/theme/scale.hpp"

namespace gsom::view {

/// One map of a figure, and where it goes. The spans have an entry for each area.
struct Panel {
  const Drawing& drawing;
  const Units& units;
  Point corner;
  double units_per_dot = 1;
  std::span<const double> values;
  std::span<const Standing> standings;  ///< What each area reported.
  std::span<const Standing> looks;      ///< How it is drawn on this map.
  std::span<const double> regions{};    ///< Empty for no outlines.
  std::span<const Outline> outlines{};
  bool labelled = true;  ///< Whether the units' names are written.
};

void draw_panel(Canvas& canvas, const Panel& panel, const ColourScale& scale);

}  // namespace gsom::view
