#include "view/theme/themes.hpp"

#include <fmt/core.h>

#include <cmath>

#include "view/theme/text.hpp"
#include "view/theme/titles.hpp"

namespace gsom::view {
namespace {

constexpr double usual_level = 0.95;

/// Such as "risk above 1". Under the Gaussian loss the threshold is a value.
std::string beyond_threshold(const ResultTable& table, bool high) {
  const char* side = high ? "above" : "below";
  const double threshold = table.facts.threshold.value_or(1);
  if (std::isnan(threshold)) return fmt::format("a value {} the period's mean", side);
  const bool of_risk = table.find("risk") && table.facts.model.loss != LossKind::gaussian;
  return fmt::format("{} {} {}", of_risk ? "risk" : "a value", side, number_text(threshold, 4));
}

Theme change_theme(const ResultTable& table, const ResultColumn& change) {
  const std::string legend =
      fmt::format(fmt::runtime(changes_by_ratio(table) ? "{}: ratio to {} (1 is no change)"
                                                       : "{}: difference from {}"),
                  change.label, table.facts.change_baseline);
  return {ThemeKind::change, "change", "Change", legend, {{change.label, "change"}}};
}

void add_parts(std::vector<Theme>& themes, const ResultTable& table, const Measure& measure) {
  const std::vector<double>& eigenvalues = table.spectrum.eigenvalues;
  for (const auto& [stem, noun] : {std::pair{"band_", "Band"}, {"mode_", "Mode"}}) {
    const bool modes = std::string_view(noun) == "Mode";
    for (std::size_t number = 1; table.find(stem + std::to_string(number)); ++number) {
      const std::string column = stem + std::to_string(number);
      std::string caption = fmt::format("{} {}", noun, number);
      if (modes && number <= eigenvalues.size()) {
        const double eigenvalue = eigenvalues[number - 1];
        const bool rounding_error = std::abs(eigenvalue) < 1e-9 * eigenvalues.back();
        caption += ", λ = " + number_text(rounding_error ? 0 : eigenvalue);
      }
      themes.push_back(
          {ThemeKind::part,
           column,
           std::string(noun) + "s",
           modes ? "Eigenvector, of unit length" : measure.unit + ": part in this band",
           {{caption, column}}});
    }
  }
}

}  // namespace

Measure measure_of(const Result& result) {
  const ResultTable& table = result.table;
  Measure measure{"observed", "filtered", table.find("exceedance") ? "Estimated" : "Filtered",
                  heading_in_words(result.value_name), ""};
  // As a title, this would seem to describe the fitted map too.
  if (measure.name == "Observed" || measure.name == "Obs") measure.name.clear();
  const std::string& name = measure.name;
  measure.unit = name.empty() ? "Value" : name;
  if (const ResultColumn* rate = table.find("rate")) {
    measure.observed = "raw_rate";
    measure.fitted = "rate";
    if (table.facts.has_population)
      measure.unit = (name.empty() ? "Rate" : name) + " " + rate->unit;
    else
      measure.unit = name.empty() ? heading_in_words(rate->unit) : name + ", " + rate->unit;
  }
  return measure;
}

std::vector<Theme> themes_of(const Result& result, const Measure& measure) {
  const ResultTable& table = result.table;
  const bool has_observed = table.find(measure.observed) != nullptr;
  const bool has_fitted = table.find(measure.fitted) != nullptr;
  std::vector<Theme> themes;
  if (has_observed || has_fitted) {
    Theme values{ThemeKind::measure,
                 "rate",
                 measure.fitted == "rate" ? "Rates" : "Values",
                 measure.unit,
                 {}};
    if (has_observed) values.maps.push_back({"Observed", measure.observed, "", false});
    if (has_fitted) values.maps.push_back({measure.word, measure.fitted});
    themes.push_back(std::move(values));
  }
  if (table.find("risk")) {
    const char* usual = !table.facts.has_population ? "the expected count"
                        : table.periods.empty()     ? "the whole map's rate"
                                                    : "the whole map's rate in that period";
    themes.push_back({ThemeKind::risk,
                      "risk",
                      "Risk",
                      fmt::format("Relative risk (1 is {})", usual),
                      {{"Relative risk", "risk"}}});
  }
  if (table.find("exceedance")) {
    const std::string name = exceedance_name(table);
    themes.push_back(
        {ThemeKind::exceedance, "exceedance", "Exceedance", name, {{name, "exceedance"}}});
  }
  if (const ResultColumn* change = table.find("change"))
    themes.push_back(change_theme(table, *change));
  if (table.find(measure.fitted + "_upper")) {
    themes.push_back({ThemeKind::interval,
                      "interval",
                      "Interval",
                      measure.unit + ": upper minus lower limit",
                      {{"Width of the " + interval_name(table), measure.fitted + "_upper",
                        measure.fitted + "_lower"}}});
  }
  add_parts(themes, table, measure);
  if (has_observed && has_fitted) {
    themes.push_back({ThemeKind::residual,
                      "residual",
                      "Residuals",
                      measure.unit + ": observed minus " + words::lower(measure.word),
                      {{"Residual", measure.observed, measure.fitted}}});
  }
  return themes;
}

std::string interval_name(const ResultTable& table) {
  return number_text(100 * table.facts.level.value_or(usual_level), 6) + " % interval";
}

std::string exceedance_name(const ResultTable& table) {
  return "Chance of " + beyond_threshold(table, true);
}

Signals signals_on(const Theme& theme, const ResultTable& table) {
  if (theme.kind == ThemeKind::change) {
    return {"trend",
            {{{"rising", "Trend: rising", high_line}, {"falling", "Trend: falling", low_line}}}};
  }
  return {"signal",
          {{{"high", "Signal: " + beyond_threshold(table, true), high_line},
            {"low", "Signal: " + beyond_threshold(table, false), low_line}}}};
}

bool changes_by_ratio(const ResultTable& table) {
  return table.facts.model.loss != LossKind::gaussian;
}

}  // namespace gsom::view
