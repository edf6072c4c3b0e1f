#pragma once

#include <string>

#include "view/view.hpp"

namespace gsom::view {

/// What the main maps' colours stand for: rates where there is a population, ratios where there are
/// expected counts, and otherwise the values themselves. Counts would only map where people live.
struct Measure {
  std::string observed, fitted;  ///< The columns.
  std::string word;              ///< "Filtered", "Estimated" or "Forecast".
  std::string name;  ///< Such as "Cases". Empty if the values' heading does not say what they are.
  std::string unit;  ///< Such as "Cases per 100,000".
  std::string standardising{};  ///< How both columns are standardised, if they are.

  std::string count_name() const { return name.empty() ? "Count" : name; }
  /// The unit, and any standardising.
  std::string legend() const { return standardising.empty() ? unit : unit + ", " + standardising; }
};

Measure measure_of(const Result& result);

/// Whether the table's periods are the future ones of a forecast.
inline bool is_forecast(const ResultTable& table) { return table.find("forecast") != nullptr; }

}  // namespace gsom::view
