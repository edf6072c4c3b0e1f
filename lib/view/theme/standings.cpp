#include "view/theme/standings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "view/theme/themes.hpp"

namespace gsom::view {

std::vector<Standing> standings_of(const ResultTable& table) {
  const std::size_t areas = table.ids.size();
  std::vector<Standing> standings(areas * std::max<std::size_t>(table.periods.size(), 1));
  const std::vector<double>& status = table.numbers("status");
  for (std::size_t cell = 0; cell < status.size(); ++cell)
    standings[cell] = static_cast<Standing>(status[cell]);
  if (table.find("cluster")) {
    // A search for clusters has no status, and fills nothing in.
    const std::vector<double>&counts = table.numbers("observed"),
          &most = table.numbers("suppressed_high");
    for (std::size_t cell = 0; cell < counts.size(); ++cell)
      if (std::isnan(counts[cell]))
        standings[cell] =
            most.empty() || std::isnan(most[cell]) ? Standing::unknown : Standing::suppressed;
  }
  const std::vector<double>& forecasts = table.numbers("forecast");
  for (std::size_t cell = 0; cell < forecasts.size(); ++cell)
    if (std::isnan(forecasts[cell])) standings[cell] = Standing::unknown;
  const std::vector<double>& masked = table.numbers("masked");
  for (std::size_t cell = 0; cell < masked.size(); ++cell)
    if (masked[cell] == 1) standings[cell] = Standing::masked;

  // A table may give the population only in periods with a report, so any period's will do.
  const std::vector<double>& exposure = table.numbers("exposure");
  if (exposure.empty() || !table.find("observed")) return standings;
  const std::vector<double>& counts = table.numbers("observed");
  std::vector<double> most(areas, NAN);
  for (std::size_t cell = 0; cell < exposure.size(); ++cell)
    most[cell % areas] = std::fmax(most[cell % areas], exposure[cell]);
  // The few areas that a population table leaves out are parks and lakes. Where it leaves out
  // many, they are more likely places that did not report, and their estimates are of interest.
  constexpr std::size_t one_in = 10;
  const std::size_t left_out = std::ranges::count_if(most, [](double n) { return std::isnan(n); });
  const bool few_left_out = left_out <= std::max<std::size_t>(1, areas / one_in);
  for (std::size_t cell = 0; cell < standings.size(); ++cell) {
    if (standings[cell] != Standing::filled) continue;
    // Cases show that a population of zero is the table's mistake.
    if (most[cell % areas] == 0 && !(counts[cell] > 0)) standings[cell] = Standing::unpeopled;
    if (few_left_out && std::isnan(most[cell % areas])) standings[cell] = Standing::uncounted;
  }
  return standings;
}

std::string label_of(Standing standing, const ResultTable& table) {
  const bool none = standing == Standing::unpeopled;
  if (!has_people(standing) && counts_trials(table)) return none ? "No trials" : "No trials given";
  if (!has_people(standing) && !table.facts.has_population)
    return none ? "No cases expected" : "No expected count given";
  if (standing == Standing::unknown && (table.find("cluster") || is_forecast(table)))
    return "No data";
  return std::string(look_of(standing).label);
}

std::string masking_in_words(const ResultTable& table) {
  return fmt::format(
      "Counts under {}, but for 0, are masked, as are any that would give them away.",
      table.facts.mask);
}

std::string unreliability_in_words(const ResultTable& table) {
  return fmt::format("An estimate is unreliable if its {} is wider than the estimate itself.",
                     interval_name(table));
}

std::string exposure_name(const ResultTable& table) {
  const ResultColumn* exposure = table.find("exposure");
  return exposure == nullptr ? "" : counts_trials(table) ? "Trials" : exposure->label;
}

bool counts_trials(const ResultTable& table) {
  return table.facts.model.loss == LossKind::binomial;
}

}  // namespace gsom::view
