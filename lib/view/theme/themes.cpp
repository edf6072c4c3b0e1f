#include "view/theme/themes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "view/theme/derived.hpp"
#include "view/theme/text.hpp"
#include "view/theme/titles.hpp"

namespace gsom::view {
namespace {

/// Such as "risk above 1". Under the Gaussian loss the threshold is a value.
std::string beyond_threshold(const ResultTable& table, bool high) {
  const char* side = high ? "above" : "below";
  const double threshold = table.facts.threshold.value_or(1);
  const ResultColumn* chance = table.find("exceedance");
  constexpr std::string_view of_rate = "above a rate of ";
  // A threshold that was given as a rate is kept only in the field's label.
  if (const auto at = chance ? chance->label.find(of_rate) : std::string::npos;
      at != std::string::npos)
    return fmt::format("a rate {} {}", side, chance->label.substr(at + of_rate.size()));
  if (std::isnan(threshold)) return fmt::format("a value {} the period's mean", side);
  const bool of_risk = table.find("risk") && table.facts.model.loss != LossKind::gaussian;
  return fmt::format("{} {} {}", of_risk ? "risk" : "a value", side, number_text(threshold, 4));
}

/// A map of estimates, on which the unreliable ones are hatched.
Quantity estimated(std::string caption, std::string column) {
  return {std::move(caption), std::move(column), "", true, "reliable"};
}

Theme change_theme(const ResultTable& table, const ResultColumn& change) {
  const std::string legend =
      fmt::format(fmt::runtime(changes_by_ratio(table) ? "{}: ratio to {} (1 is no change)"
                                                       : "{}: difference from {}"),
                  change.label, table.facts.change_baseline);
  return {
      ThemeKind::change, "change", "Change", legend, {estimated(change.label, "change")}, "trend"};
}

/// `words` and `labels` are for the upward verdict, and then the downward.
Theme verdict_theme(const std::string& field, const std::string& name, const std::string& column,
                    std::array<std::string, 2> words, std::array<std::string, 2> labels) {
  Theme theme{ThemeKind::verdict, field, name + "s", "", {{name + "s", column, "", false}}};
  theme.categories = {{name + ": " + labels[0], high_fill, high_line, words[0]},
                      {name + ": " + labels[1], low_fill, low_line, words[1]},
                      {"No " + words::lower(name), faded_fill}};
  return theme;
}

void add_risks(std::vector<Theme>& themes, const ResultTable& table) {
  if (!table.find("risk")) return;
  const char* usual = !table.facts.has_population || derived::is_indirectly_standardised(table)
                          ? "the expected count"
                      : table.periods.empty() ? "the whole map's rate"
                                              : "the whole map's rate in that period";
  themes.push_back({ThemeKind::risk,
                    "risk",
                    "Risk",
                    fmt::format("Relative risk (1 is {})", usual),
                    {estimated("Relative risk", "risk")},
                    "signal"});
  if (!table.find("adjusted_risk")) return;
  // The signals are about the whole risk, so they are not marked here.
  themes.push_back({ThemeKind::risk,
                    "adjusted_risk",
                    "Adjusted risk",
                    "Risk that the covariates leave unexplained (1 is none)",
                    {estimated("Adjusted risk", "adjusted_risk")}});
}

void add_strata(std::vector<Theme>& themes, const ResultTable& table, const Measure& measure) {
  if (!table.strata || !table.strata->find("rate")) return;
  const std::vector<std::string>& names = table.strata->periods;
  for (std::size_t stratum = 0; stratum < names.size(); ++stratum)
    themes.push_back({ThemeKind::stratum,
                      fmt::format("stratum_{}", stratum + 1),
                      "Strata",
                      measure.unit + " in the stratum, estimated",
                      {{names[stratum], derived::of_stratum(stratum), "", true,
                        derived::of_stratum(stratum, "reliable")}}});
}

std::vector<Theme> cluster_themes(const ResultTable& table) {
  const std::string level = number_text(derived::significance_of(table), 6);
  const bool low =
      std::ranges::any_of(table.numbers("cluster_risk"), [](double risk) { return risk < 1; });
  Theme clusters{
      ThemeKind::cluster, "cluster", "Clusters", "", {{"Clusters", derived::cluster_class}}};
  clusters.categories = {
      {"Significant cluster: p at most " + level, low ? low_cluster_fill : high_fill, cluster_line},
      {"Not significant: may be chance", chance_fill, chance_cluster_line},
      {"In no cluster", faded_fill}};
  if (!table.find("observed") || !table.find("expected")) return {clusters};
  return {clusters,
          {ThemeKind::risk,
           "risk",
           "Observed risk",
           "Observed over expected count, not smoothed",
           {{"Observed over expected", derived::observed_ratio}}}};
}

std::vector<Theme> forecast_themes(const ResultTable& table, const Measure& measure) {
  // Far ahead the mean can be well above the median, which is the middle of the fan.
  const std::string which = ": the forecast's mean";
  std::vector<Theme> themes;
  if (measure.fitted != "forecast")
    themes.push_back({ThemeKind::measure,
                      "rate",
                      "Rates",
                      measure.unit + which,
                      {{"Forecast rate", measure.fitted}}});
  themes.push_back({ThemeKind::measure,
                    "forecast",
                    "Counts",
                    measure.count_name() + which,
                    {{"Forecast count", "forecast"}}});
  if (table.backtest && table.backtest->find("surprise"))
    themes.push_back({ThemeKind::surprise,
                      "surprise",
                      "Surprises",
                      "The last forecast's chance of a count at least as high as was seen",
                      {{"Counts above their forecast", derived::last_surprise}}});
  return themes;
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

std::vector<Theme> themes_of(const Result& result, const Measure& measure) {
  const ResultTable& table = result.table;
  if (table.find("cluster_p")) return cluster_themes(table);
  if (is_forecast(table)) return forecast_themes(table, measure);
  const bool has_observed = table.find(measure.observed) || !measure.standardising.empty();
  const bool has_fitted = table.find(measure.fitted) != nullptr;
  std::vector<Theme> themes;
  if (has_observed || has_fitted) {
    const char* tab = measure.fitted == "rate" ? "Rates" : "Values";
    const std::string kind = measure.standardising.empty() ? "" : ", standardised";
    Theme values{ThemeKind::measure, "rate", tab, measure.legend(), {}, "signal"};
    if (has_observed) values.maps.push_back({"Observed" + kind, measure.observed, "", false});
    if (has_fitted) values.maps.push_back(estimated(measure.word + kind, measure.fitted));
    themes.push_back(std::move(values));
  }
  add_risks(themes, table);
  if (table.find("exceedance")) {
    const std::string name = exceedance_name(table);
    themes.push_back({ThemeKind::exceedance,
                      "exceedance",
                      "Exceedance",
                      name,
                      {{name, "exceedance"}},
                      "signal"});
    if (table.find("signal"))
      themes.push_back(
          verdict_theme("signal", "Signal", derived::signal_class, {"high", "low"},
                        {beyond_threshold(table, true), beyond_threshold(table, false)}));
  }
  if (const ResultColumn* change = table.find("change")) {
    themes.push_back(change_theme(table, *change));
    if (table.find("rising"))
      themes.push_back(verdict_theme("trend", "Trend", derived::trend_class, {"rising", "falling"},
                                     {"rising", "falling"}));
  }
  add_strata(themes, table, measure);
  if (table.find(measure.fitted + "_upper")) {
    themes.push_back({ThemeKind::interval,
                      "interval",
                      "Interval",
                      measure.unit + ": upper minus lower limit",
                      {{"Width of the " + interval_name(table), measure.fitted + "_upper",
                        measure.fitted + "_lower"}},
                      "signal"});
  }
  add_parts(themes, table, measure);
  if (has_observed && has_fitted) {
    themes.push_back({ThemeKind::residual,
                      "residual",
                      "Residuals",
                      measure.unit + ": observed minus " + words::lower(measure.word),
                      {{"Residual", measure.observed, measure.fitted}},
                      "signal"});
  }
  return themes;
}

std::string interval_name(const ResultTable& table) {
  return number_text(100 * table.facts.level.value_or(usual_level), 6) + " % interval";
}

std::string exceedance_name(const ResultTable& table) {
  return "Chance of " + beyond_threshold(table, true);
}

bool changes_by_ratio(const ResultTable& table) {
  return table.facts.model.loss != LossKind::gaussian;
}

}  // namespace gsom::view
