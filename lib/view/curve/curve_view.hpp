#pragma once

#include <string>
#include <vector>

#include "view/figure/canvas.hpp"

namespace gsom::view {

/// A filtered curve, as the figure and the page show it.
struct CurveView {
  struct Mark {
    double position = 0;
    double observed = 0, trend = 0;  ///< Rates, where the table has them. NaN for none.
    bool kink = false;               ///< At order 1, whether a new level starts here.
    std::string label;               ///< Of the position.
  };

  /// The table has the working column `position`. `dates` is empty, or has a label for each row,
  /// whose position is then in days since 1970.
  CurveView(const Result& result, std::string position_name, const std::vector<std::string>& dates);

  std::string title, brief, credit, position_name, value_name;
  bool dated = false, steps = false;
  std::vector<Mark> marks;  ///< By position. Of tied rows, only the first has `kink` set.
};

/// The bytes of a plot of the data, the trend and its kinks.
std::string curve_figure(const CurveView& curve, const CanvasMaker& make_canvas);
/// A self-contained HTML page with that plot, the kinks in a table, and the run's summary and
/// notes.
std::string curve_page(const CurveView& curve, const std::vector<std::string>& summary,
                       const Notes& notes);

}  // namespace gsom::view
