#include "view/theme/measure.hpp"

#include <algorithm>
#include <cmath>

#include "view/theme/derived.hpp"
#include "view/theme/standings.hpp"
#include "view/theme/titles.hpp"

namespace gsom::view {

Measure measure_of(const Result& result) {
  const ResultTable& table = result.table;
  Measure measure{"observed", "filtered", table.find("exceedance") ? "Estimated" : "Filtered",
                  heading_in_words(result.value_name), ""};
  // As a title, this would seem to describe the fitted map too.
  if (measure.name == "Observed" || measure.name == "Obs") measure.name.clear();
  const std::string& name = measure.name;
  measure.unit = !name.empty() ? name : is_forecast(table) ? "Count" : "Value";

  const ResultColumn* rate = table.find("rate");
  if (is_forecast(table)) {
    const auto is_number = [](double value) { return std::isfinite(value); };
    if (std::ranges::any_of(table.numbers("forecast_rate"), is_number))
      rate = table.find("forecast_rate");
    measure.fitted = "forecast";
    measure.word = "Forecast";
  }
  if (rate == nullptr) return measure;
  measure.observed = "raw_rate";
  measure.fitted = rate->name;
  if (table.facts.has_population || is_forecast(table))
    measure.unit = (name.empty() ? "Rate" : name) + " " + rate->unit;
  else
    measure.unit = name.empty() ? heading_in_words(rate->unit) : name + ", " + rate->unit;
  if (counts_trials(table)) measure.unit += " trials";

  if (!table.facts.standard.empty()) {
    measure.standardising = "standardised to " + table.facts.standard;
  } else if (derived::is_indirectly_standardised(table)) {
    measure.observed = derived::standardised_rate;
    measure.standardising = "indirectly standardised";
  }
  return measure;
}

}  // namespace gsom::view
