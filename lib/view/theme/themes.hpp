#pragma once

#include <array>
#include <string>
#include <vector>

#include "view/theme/look.hpp"
#include "view/view.hpp"

namespace gsom::view {

/// What the main maps' colours stand for: rates where there is a population, ratios where there are
/// expected counts, and otherwise the values themselves. Counts would only map where people live.
struct Measure {
  std::string observed, fitted;  ///< The columns.
  std::string word;              ///< "Filtered" or "Estimated".
  std::string name;  ///< Such as "Cases". Empty if the values' heading does not say what they are.
  std::string unit;  ///< Such as "Cases per 100,000".
};

Measure measure_of(const Result& result);

/// What one map colours: a column, or the difference of two.
struct Quantity {
  std::string caption;
  std::string column;
  std::string minus{};
  bool fitted = true;  ///< It comes from the model, so regions or signals are outlined on it.
};

enum class ThemeKind { measure, risk, exceedance, change, interval, residual, part };

/// One or two maps on one colour scale: a figure, a style, or a tab of the page.
struct Theme {
  ThemeKind kind = ThemeKind::measure;
  std::string key;  ///< As Presentation::show names it.
  std::string tab;  ///< Bands share one, and so do modes.
  std::string legend;
  std::vector<Quantity> maps;
  std::vector<double> breaks{};
};

/// All that the result's columns allow.
std::vector<Theme> themes_of(const Result& result, const Measure& measure);

/// The two lists of an estimate's areas that are outlined on a map.
struct Signals {
  struct Kind {
    std::string word;   ///< As the column has it, such as "high".
    std::string label;  ///< Such as "Signal: risk above 1".
    Line line;
  };
  std::string column;
  std::array<Kind, 2> kinds;  ///< The upward one first.
};

/// The trends on a map of change, and the signals on any other.
Signals signals_on(const Theme& theme, const ResultTable& table);

/// Whether `change` is a ratio, and not a difference.
bool changes_by_ratio(const ResultTable& table);

/// Such as "95 % interval" and "Chance of risk above 1".
std::string interval_name(const ResultTable& table);
std::string exceedance_name(const ResultTable& table);

}  // namespace gsom::view
