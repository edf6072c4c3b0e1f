#pragma once

#include <string>
#include <vector>

#include "view/theme/outlines.hpp"

namespace gsom::view {

struct FigureMap {
  const Theme* theme;
  const Quantity* quantity;
  std::string caption;
  int period = 0;
  std::vector<Outline> outlines{};
};

/// Which maps a figure has.
struct FigurePlan {
  enum class Kind {
    one_theme,
    with_verdicts,  ///< The last map is of signals or trends that were too many to mark.
    gallery,        ///< Of bands, modes or strata, each with its own colours.
    periods
  };

  Kind kind = Kind::one_theme;
  std::vector<FigureMap> maps;
  Cells coloured;          ///< The cells that the colours are chosen for.
  std::string left_out{};  ///< A sentence on what there was no room for.
};

FigurePlan plan_figure(const Contents& contents);

}  // namespace gsom::view
