#pragma once

#include <string>
#include <vector>

#include "view/theme/look.hpp"
#include "view/theme/measure.hpp"

namespace gsom::view {

/// What one map colours: a column, or the difference of two.
struct Quantity {
  std::string caption;
  std::string column;
  std::string minus{};
  bool fitted = true;  ///< It comes from the model, so regions or signals are outlined on it.
  std::string reliability{};  ///< The column, if there is one, that is false where it is hatched.
};

enum class ThemeKind {
  measure,
  risk,
  exceedance,
  change,
  interval,
  residual,
  part,
  stratum,
  surprise,
  verdict,  ///< The signals or the trends.
  cluster
};

/// One of the few values of a map that has no scale.
struct Category {
  std::string label;
  std::string_view colour;
  Line line{};         ///< What goes around such areas on other maps.
  std::string word{};  ///< As a verdict's field has it, such as "high".
};

/// One or two maps on one colour scale: a figure, a style, or a tab of the page.
struct Theme {
  ThemeKind kind = ThemeKind::measure;
  std::string key;  ///< As Presentation::show names it. A verdict's is its field.
  std::string tab;  ///< Bands share one, and so do modes and strata.
  std::string legend;
  std::vector<Quantity> maps;
  std::string verdicts{};  ///< The key of the signals or the trends that are marked on it.
  std::vector<Category> categories{};  ///< If there are any, the values are places among them.
  std::vector<double> breaks{};

  /// Whether it is of the last period with data, whichever period is chosen.
  bool is_still() const { return kind == ThemeKind::stratum || kind == ThemeKind::surprise; }
};

/// All that the result's columns allow.
std::vector<Theme> themes_of(const Result& result, const Measure& measure);

/// Whether `change` is a ratio, and not a difference.
bool changes_by_ratio(const ResultTable& table);

/// Such as "95 % interval" and "Chance of risk above 1".
std::string interval_name(const ResultTable& table);
std::string exceedance_name(const ResultTable& table);

}  // namespace gsom::view
