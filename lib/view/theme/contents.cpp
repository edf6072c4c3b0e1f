#include "view/theme/contents.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "view/theme/derived.hpp"
#include "view/theme/text.hpp"
#include "view/theme/titles.hpp"

namespace gsom::view {
namespace {

std::size_t theme_to_show(const std::vector<Theme>& themes, const std::string& show) {
  if (themes.empty()) fail("The result has no values to draw.");
  if (show.empty()) {
    // A run for bands or modes is not about the observed values, nor the first mode, which is flat.
    std::size_t first = 0;
    while (first + 1 < themes.size() &&
           (!themes[first].maps.back().fitted || themes[first].key == "mode_1"))
      ++first;
    return first;
  }
  const auto found = std::ranges::find(themes, show == "strata" ? "stratum_1" : show, &Theme::key);
  if (found != themes.end()) return found - themes.begin();
  std::vector<std::string> keys;
  keys.reserve(themes.size());
  for (const Theme& theme : themes) keys.push_back(theme.key);
  fail("This result has no {} to show. It has {}.", words::shown(show), words::listed(keys, 10));
}

bool any_negative(const std::vector<double>& values) {
  return std::ranges::any_of(values, [](double value) { return value < 0; });
}

/// A band or a mode swings about zero, unless it holds the signal's mean.
bool swings(const std::vector<double>& values) {
  double sum = 0, size = 0;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    sum += value;
    size += std::abs(value);
  }
  return std::abs(sum) < size / 2;
}

/// A class for each category, with no labels.
ColourScale scale_of(const std::vector<Category>& categories) {
  ColourScale scale{{0}, {""}, {}};
  for (const Category& category : categories) {
    scale.colours.emplace_back(category.colour);
    scale.edges.push_back(static_cast<double>(scale.colours.size()));
    scale.labels.emplace_back();
  }
  return scale;
}

}  // namespace

Areas with_groups_outlined(Areas areas, const ResultTable& table) {
  if (!table.groups || !areas.units.empty()) return areas;
  for (const int group : table.group_of)
    areas.units.push_back(group < 0 ? "" : table.groups->ids[group]);
  areas.unit_name = areas.group_name;
  return areas;
}

Contents::Contents(const Result& result)
    : result_(result),
      derived_(derived::columns_of(result.table)),
      measure_(measure_of(result)),
      themes_(themes_of(result, measure_)),
      shown_(theme_to_show(themes_, result.presentation.show)),
      standings_(standings_of(result.table)) {
  if (!presentation().breaks.empty() && !shown().categories.empty())
    fail("The map of {} has no scale, so it takes no breaks.", words::lower(shown().tab));
  for (Theme& theme : themes_) {
    if (&theme != &shown() && !(presentation().show == "strata" && theme.tab == shown().tab))
      continue;
    theme.breaks = presentation().breaks;
    if (!presentation().legend.empty()) theme.legend = presentation().legend;
  }
}

const Theme* Contents::find(const std::string& key) const {
  const auto found = std::ranges::find(themes_, key, &Theme::key);
  return found == themes_.end() ? nullptr : &*found;
}

int Contents::period_of(const Theme& theme) const {
  if (theme.kind != ThemeKind::stratum) return theme.is_still() ? 0 : presentation().period;
  return std::max(static_cast<int>(table().periods.size()) - 1, 0);
}

std::string Contents::period_label(const Theme& theme) const {
  if (theme.kind == ThemeKind::surprise) return table().backtest->periods.back();
  return table().periods.empty() ? "" : table().periods[period_of(theme)];
}

const std::vector<double>& Contents::numbers(const std::string& name) const {
  const auto found = std::ranges::find(derived_, name, &ResultColumn::name);
  return found == derived_.end() ? table().numbers(name) : found->numbers;
}

Outlines Contents::outlines() const {
  if (find("signal")) return Outlines::signals;
  if (find("cluster")) return Outlines::clusters;
  // Area effects give each area of a region its own colour, so an outline would explain nothing.
  if (table().facts.model.area_effects > 0) return Outlines::none;
  const auto has_regions = [](const ResultTable& fit) {
    return std::ranges::any_of(fit.numbers("region"), [](double region) { return region > 1; });
  };
  return has_regions(table()) || std::ranges::any_of(table().path, has_regions) ? Outlines::regions
                                                                                : Outlines::none;
}

std::vector<double> Contents::values(const Quantity& quantity, Cells cells) const {
  const std::vector<double>&column = numbers(quantity.column), &minus = numbers(quantity.minus);
  std::vector<double> values(cells.count, NAN);
  for (std::size_t i = 0, cell = cells.first; i < cells.count; ++i, ++cell)
    if (has_people(standings_[cell]))
      values[i] = column[cell % column.size()] - (minus.empty() ? 0 : minus[cell]);
  return values;
}

std::vector<Standing> Contents::looks(const Quantity& quantity, Cells cells) const {
  const std::vector<double> mapped = values(quantity, cells);
  const std::vector<double>& reliable = numbers(quantity.reliability);
  std::vector<Standing> looks(cells.count);
  for (std::size_t i = 0, cell = cells.first; i < cells.count; ++i, ++cell)
    looks[i] = standing_on_map(standings_[cell], std::isfinite(mapped[i]),
                               reliable.empty() || reliable[cell % reliable.size()] != 0);
  // A forecast has no rate without a population, and no surprise without a last count.
  for (std::size_t i = 0; i < cells.count && is_forecast(table()); ++i)
    if (!std::isfinite(mapped[i])) looks[i] = Standing::unknown;
  return looks;
}

/// The one value, zero or the overall rate, on which sparsity holds some of these cells.
std::optional<double> Contents::held_level(Cells cells) const {
  const Model& model = table().facts.model;
  const std::vector<double>& trend = table().numbers("trend");
  if (!(model.sparsity > 0) || model.area_effects > 0 || trend.empty()) return {};
  const std::vector<double>& fitted = table().numbers(measure_.fitted);
  std::optional<double> level;
  for (std::size_t cell = cells.first; cell < cells.first + cells.count; ++cell) {
    if (trend[cell] != 0 || !std::isfinite(fitted[cell])) continue;
    if (!level) level = fitted[cell];
    if (std::abs(fitted[cell] - *level) > 1e-9 * std::abs(fitted[cell])) return {};
  }
  return level;
}

bool Contents::is_ratio(const Theme& theme) const {
  return theme.kind == ThemeKind::risk ||
         (theme.kind == ThemeKind::change && changes_by_ratio(table()));
}

ColourScale Contents::scale_by_breaks(const Theme& theme) const {
  const auto scale = [&](Ramp ramp, Domain domain) {
    return scale_with_breaks(theme.breaks, ramp, domain);
  };
  if (is_ratio(theme)) return scale(Ramp::blue_red, {0, 1});
  if (theme.kind == ThemeKind::exceedance) return scale(Ramp::chance, {0, 0.5, 1});
  if (theme.kind == ThemeKind::interval) return scale(Ramp::cool, {0});
  if (theme.kind == ThemeKind::residual || theme.kind == ThemeKind::change ||
      (theme.kind == ThemeKind::part && swings(values(theme.maps[0], all_cells()))))
    return scale(Ramp::blue_red, {});
  const bool negative = std::ranges::any_of(
      theme.maps, [&](const Quantity& map) { return any_negative(values(map, all_cells())); });
  return scale(Ramp::warm, negative ? Domain{} : Domain{0});
}

ColourScale Contents::scale(const Theme& theme, Cells cells) const {
  if (!theme.categories.empty()) return scale_of(theme.categories);
  if (theme.kind == ThemeKind::surprise) return surprise_scale(theme.breaks);
  if (!theme.breaks.empty()) return scale_by_breaks(theme);
  const std::vector<double> first = values(theme.maps.front(), cells);
  switch (theme.kind) {
    case ThemeKind::risk:
      return ratio_scale(first);
    case ThemeKind::change:
      return is_ratio(theme) ? ratio_scale(first) : diverging_scale(first, 0);
    case ThemeKind::exceedance:
      return probability_scale();
    case ThemeKind::interval:
      return sequential_scale(first, {}, Ramp::cool);
    case ThemeKind::stratum: {
      constexpr std::size_t classes = 5;  // Each stratum's small map has a legend of its own.
      return coarsened(sequential_scale(first, {}), classes);
    }
    case ThemeKind::part:
      if (!swings(first)) return sequential_scale(first, {});
      return theme.key.starts_with("mode_") ? even_scale(first) : diverging_scale(first, 0);
    case ThemeKind::residual: {
      const ColourScale level = sequential_scale(values({"", measure_.observed}, cells),
                                                 values({"", measure_.fitted}, cells));
      return diverging_scale(first, level.colours.size() == 1 ? INFINITY : 10 * level.slack);
    }
    default:
      const std::vector<double> last = values(theme.maps.back(), cells);
      const std::optional<double> held = held_level(cells);
      return held ? scale_around(*held, first, last) : sequential_scale(first, last);
  }
}

std::string Contents::title(const Quantity* lone_map) const {
  if (!presentation().title.empty()) return presentation().title;
  if (themes_.front().key == "mode_1" && lone_map == nullptr) return "Modes of the graph";
  std::string title = measure_.unit;
  if (find("cluster") && lone_map == nullptr) lone_map = &themes_.front().maps[0];
  if (is_forecast(table()) && (lone_map == nullptr || shown().kind == ThemeKind::measure)) {
    if (lone_map != nullptr && lone_map->column == "forecast") title = measure_.count_name();
    title += ": forecast";
  } else if (lone_map != nullptr && shown().kind == ThemeKind::stratum) {
    title += ": " + lone_map->caption;
  } else if (lone_map != nullptr && shown().kind != ThemeKind::measure) {
    const std::string& caption = lone_map->caption;
    title = measure_.name.empty()
                ? caption
                : measure_.name + ": " + words::lower(caption.substr(0, 1)) + caption.substr(1);
  }
  return result_.date.empty() ? title : title + ", " + date_in_words(result_.date);
}

bool Contents::lacks_baseline(Cells cells) const {
  const std::vector<double>& change = table().numbers("change");
  return !change.empty() && std::ranges::all_of(std::span(change).subspan(cells.first, cells.count),
                                                [](double value) { return std::isnan(value); });
}

std::string Contents::remark(Cells cells) const {
  constexpr int fewest_areas = 20;
  constexpr double nearly_all = 0.8, small_change = 0.01, large_count = 20;
  if (themes_[0].maps.size() < 2 || !table().path.empty()) return {};
  const std::vector<double> before = values(themes_[0].maps[0], cells);
  const std::vector<double> after = values(themes_[0].maps[1], cells);
  const ColourScale classes = sequential_scale(before, after);
  const std::vector<double>& counts = table().numbers("observed");
  if (classes.colours.size() < 2) return {};
  const double spread = classes.edges[classes.edges.size() - 2] - classes.edges.front();
  int compared = 0, alike = 0, large = 0;
  for (std::size_t i = 0; i < cells.count; ++i) {
    // Zero is in the lowest class either way, which says nothing of the smoothing.
    if (!std::isfinite(before[i] + after[i]) || before[i] == 0) continue;
    ++compared;
    // A value on an edge changes its colour at the least touch.
    alike += classes.colour_of(before[i]) == classes.colour_of(after[i]) ||
             std::abs(after[i] - before[i]) < small_change * spread;
    large += counts[cells.first + i] >= large_count;
  }
  if (compared < fewest_areas || alike < nearly_all * compared) return {};
  return measure_.fitted == "rate" && 2 * large > compared
             ? "Most counts are large, so smoothing changes little."
             : "Smoothing changes little here.";
}

}  // namespace gsom::view
