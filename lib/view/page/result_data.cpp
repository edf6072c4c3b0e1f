#include <algorithm>
#include <cmath>

#include "view/page/page_data.hpp"
#include "view/theme/listings.hpp"
#include "view/theme/outlines.hpp"
#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

/// More digits where the values vary little about a large level.
int digits_for(const ColourScale& scale) {
  if (scale.colours.size() < 2) return 7;
  const double level = std::max(std::abs(scale.edges.front()), std::abs(scale.edges.back()));
  const double range = scale.edges.back() - scale.edges.front();
  return std::clamp(7 + static_cast<int>(std::log10(level / range)), 7, 15);
}

Json scale_json(const ColourScale& scale) {
  std::vector<bool> dark;
  dark.reserve(scale.colours.size());
  for (const std::string& colour : scale.colours) dark.push_back(is_dark(colour));
  return {{"edges", scale.edges},
          {"labels", scale.labels},
          {"colours", scale.colours},
          {"dark", dark},
          {"slack", scale.slack}};
}

Json looks_json(const Contents& contents) {
  Json looks = Json::array();
  for (const Standing standing : all_standings) {
    const Look& look = look_of(standing);
    Json marks = Json::array();
    for (const Mark& mark : look.marks)
      if (mark.width > 0) marks.push_back({mark.x1, mark.y1, mark.x2, mark.y2, mark.width});
    looks.push_back({{"name", look.name},
                     {"label", label_of(standing, contents.table())},
                     {"blank", look.blank},
                     {"marks", marks},
                     {"tile", tile_side},
                     {"hasData", has_data(standing)},
                     {"hasPeople", has_people(standing)}});
  }
  return looks;
}

/// A group has one of these statuses as soon as one of its areas has.
Json group_looks_json(Json looks) {
  looks[static_cast<int>(Standing::suppressed)]["label"] = "Some counts are suppressed";
  looks[static_cast<int>(Standing::filled)]["label"] = "Not every area has a value";
  return looks;
}

Json theme_json(const Contents& contents, const Theme& theme) {
  const Cells cells =
      theme.is_still() ? contents.cells_of(contents.period_of(theme)) : contents.all_cells();
  Json json{{"key", theme.key},           {"tab", theme.tab},
            {"legend", theme.legend},     {"isPart", theme.kind == ThemeKind::part},
            {"verdicts", theme.verdicts}, {"scale", scale_json(contents.scale(theme, cells))}};
  if (theme.is_still())
    json["still"] = {{"period", contents.period_of(theme)},
                     {"label", contents.period_label(theme)}};
  for (const Category& category : theme.categories)
    json["categories"].push_back(
        {{"label", category.label},
         {"fill", category.colour},
         {"line", category.line.colour.empty() ? Json() : line_json(category.line)}});
  for (const Quantity& map : theme.maps)
    json["maps"].push_back({{"caption", map.caption},
                            {"column", map.column},
                            {"minus", map.minus},
                            {"fitted", map.fitted},
                            {"reliability", map.reliability}});
  if (theme.is_still() || !theme.categories.empty()) return json;
  for (int period = 0; period < contents.table().periods.size(); ++period)
    json["periodScales"].push_back(scale_json(contents.scale(theme, contents.cells_of(period))));
  return json;
}

/// A forecast's past or its backtest: its periods, and a table for each layer that it has.
Json history_json(const ResultTable& table, const Measure& measure, int digits) {
  Json json{{"periods", table.periods}, {"areas", layer_json(table, measure, digits)}};
  if (table.overall) json["overall"] = layer_json(*table.overall, measure, digits);
  if (table.groups) json["groups"] = layer_json(*table.groups, measure, digits);
  return json;
}

void add_layers(Json& json, const ResultTable& table, const Measure& measure, int digits) {
  json["areas"] = layer_json(table, measure, digits);
  if (table.overall && !table.periods.empty())
    json["overall"] = layer_json(*table.overall, measure, digits);
  if (table.groups) {
    json["groups"] = layer_json(*table.groups, measure, digits);
    json["groups"]["looks"] = group_looks_json(json["looks"]);
    json["groups"]["ids"] = table.groups->ids;
    json["groups"]["placeOfArea"] = table.group_of;
  }
  if (table.past) json["past"] = history_json(*table.past, measure, digits);
  if (table.backtest) json["backtest"] = history_json(*table.backtest, measure, digits);
  json["steps"] = Json::array();
  json["step"] = 0;
  for (const ResultTable& fit : table.path) {
    if (fit.facts.model.beta == table.facts.model.beta) json["step"] = json["steps"].size();
    const double beta = fit.facts.model.beta.value_or(0);
    const std::string label =
        "β = " + number_text(beta) + (fit.facts.converged ? "" : " (not converged)");
    json["steps"].push_back(
        {{"beta", beta}, {"label", label}, {"columns", step_json(fit, measure, digits)}});
  }
  json["exposureName"] = exposure_name(table);
  json["exposureField"] = table.facts.has_population ? "population" : "expected";
}

/// The words for an estimate's changes.
Json change_json(const Contents& contents) {
  const ResultTable& table = contents.table();
  const ResultColumn *change = table.find("change"), *rising = table.find("rising");
  if (change == nullptr || rising == nullptr) return nullptr;
  Json notes = Json::array();
  for (int period = 0; period < table.periods.size(); ++period)
    notes.push_back(contents.lacks_baseline(contents.cells_of(period)) ? no_baseline_yet : "");
  return {{"name", change->label},
          {"risingName", words::replaced(rising->label, "Probability", "Chance")},
          {"isRatio", changes_by_ratio(table)},
          {"baseline", table.facts.change_baseline},
          {"notes", std::move(notes)}};
}

void add_charts(Json& json, const ResultTable& table) {
  const Model& model = table.facts.model;
  json["candidates"] = json["gaps"] = json["slopes"] = Json::array();
  for (const Candidate& tried : table.curve)
    json["candidates"].push_back(
        {{"order", tried.order},
         {"beta", tried.beta},
         {"areaEffects", tried.area_effects},
         {"betaTime", tried.beta_time},
         {"score", tried.score},
         {"chosen", model.order == tried.order && model.beta == tried.beta &&
                        model.area_effects.value_or(0) == tried.area_effects &&
                        model.beta_time.value_or(0) == tried.beta_time}});
  for (const Iteration& step : table.history) json["gaps"].push_back({step.number, step.gap});
  for (const auto& [name, estimate, lower, upper] : table.slopes)
    json["slopes"].push_back(
        {{"name", name}, {"estimate", estimate}, {"lower", lower}, {"upper", upper}});

  Json responses = Json::array();
  for (const auto& [name, eigenvalues, gains] : table.spectrum.responses) {
    Json values = Json::array();
    for (std::size_t i = 0; i < gains.size(); ++i) values.push_back({eigenvalues[i], gains[i]});
    responses.push_back({{"name", name}, {"values", std::move(values)}});
  }
  json["spectrum"] = {{"eigenvalues", table.spectrum.eigenvalues},
                      {"coefficients", table.spectrum.coefficients},
                      {"responses", std::move(responses)}};
}

}  // namespace

Json listings_json(const ResultTable& table) {
  Json listings = Json::array();
  for (const Listing& listing : table.listings) {
    Json columns = Json::array(), numbers = Json::object();
    for (const auto& [name, heading, cells, is_text] : printed(listing, table))
      columns.push_back(
          {{"name", name}, {"heading", heading}, {"cells", cells}, {"isText", is_text}});
    for (const Listing::Column& column : listing.columns) numbers[column.name] = column.numbers;
    listings.push_back({{"name", listing.name},
                        {"heading", listing.heading},
                        {"caption", listing.caption},
                        {"columns", std::move(columns)},
                        {"numbers", std::move(numbers)}});
  }
  return listings;
}

Json result_json(const Result& result, const Contents& contents) {
  constexpr std::array outline_names{"", "regions", "signals", "clusters"};
  const ResultTable& table = result.table;
  const Measure& measure = contents.measure();
  const int digits = digits_for(
      sequential_scale(contents.numbers(measure.observed), contents.numbers(measure.fitted)));

  Json json{{"unit", measure.legend()},
            {"shortUnit", measure.unit},
            {"valueName", measure.name.empty() ? "Count" : result.value_name},
            {"rateName", table.facts.has_population ? "rate" : "ratio"},
            {"intervalName", interval_name(table)},
            {"exceedanceName", exceedance_name(table)},
            {"periods", table.periods},
            {"period", result.presentation.period},
            {"theme", &contents.shown() - contents.themes().data()},
            {"outlines", outline_names[static_cast<int>(contents.outlines())]},
            {"looks", looks_json(contents)},
            {"change", change_json(contents)},
            {"listings", listings_json(table)},
            {"mostMarked", most_marked_signals},
            {"mostNumbered", most_numbered_parts},
            {"triangle",
             {{"share", triangle_share}, {"widest", widest_triangle}, {"least", least_triangle}}},
            {"digits", digits}};
  json["measure"] = {{"observed", measure.observed},
                     {"fitted", measure.fitted},
                     {"word", measure.word},
                     {"isStandardised", !measure.standardising.empty()}};
  for (const Theme& theme : contents.themes())
    json["themes"].push_back(theme_json(contents, theme));
  add_layers(json, table, measure, digits);
  add_charts(json, table);
  return json;
}

}  // namespace gsom::view
