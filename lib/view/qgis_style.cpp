#include "view/qgis_style.hpp"

#include <fmt/core.h>

#include <boost/crc.hpp>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <map>

#include "view/theme/derived.hpp"
#include "view/theme/outlines.hpp"
#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

constexpr std::string_view seal_opening = "<!-- gsom rewrites this style until it is edited. ";

/// The last line of a style: a checksum of the lines before it. QGIS drops it when it saves.
std::string seal_of(std::string_view style) {
  boost::crc_32_type checksum;
  checksum.process_bytes(style.data(), style.size());
  return fmt::format("{}{:08x} -->\n", seal_opening, checksum.checksum());
}

std::string sealed_style(std::string_view renderer, int geometry_type) {
  const std::string style = fmt::format(
      "<!DOCTYPE qgis>\n<qgis version=\"3.22.0\" styleCategories=\"Symbology\">\n{}"
      "  <layerGeometryType>{}</layerGeometryType>\n</qgis>\n",
      renderer, geometry_type);
  return style + seal_of(style);
}

using Properties = std::vector<std::pair<std::string_view, std::string>>;

std::string symbol(int name, std::string_view type, std::string_view layer,
                   const Properties& properties, int pass = 0) {
  std::string options;
  for (const auto& [key, value] : properties)
    options += fmt::format("            <Option name=\"{}\" type=\"QString\" value=\"{}\"/>\n", key,
                           value);
  return fmt::format(R"(      <symbol name="{}" type="{}" alpha="1">
        <layer class="{}" enabled="1" pass="{}">
          <Option type="Map">
{}          </Option>
        </layer>
      </symbol>
)",
                     name, type, layer, pass, options);
}

std::string qgis_colour(std::string_view colour) {
  const auto [red, green, blue] = rgb_of(colour);
  return fmt::format("{},{},{},255", red, green, blue);
}

/// Empty for no name.
std::string quoted_field(const std::string& name) {
  return name.empty() ? name : '"' + words::replaced(name, "\"", "\"\"") + '"';
}

class RuleRenderer {
 public:
  explicit RuleRenderer(bool points) : points_(points) {}

  void add_colour(const std::string& filter, std::string_view label, std::string_view colour) {
    add(filter, label,
        {{"color", qgis_colour(colour)},
         {"outline_color", "60,60,60,90"},
         {"outline_width", "0.1"}});
  }

  /// An area is overlaid with `brush`, and a point with `mark`.
  void add_texture(const std::string& filter, std::string_view label, const char* brush,
                   const char* mark) {
    add(filter, label,
        {{"color", qgis_colour(ink)},
         {points_ ? "name" : "style", points_ ? mark : brush},
         {"outline_color", points_ ? qgis_colour(ink) : "60,60,60,90"},
         {"outline_width", "0.1"}});
  }

  /// Outlines are drawn in a later pass, so that no neighbour's fill covers them.
  void add_outline(const std::string& filter, std::string_view label, const Line& line,
                   bool switched_on = true) {
    constexpr double millimetres_per_unit = 0.3;
    add(filter, label,
        {{"color", "0,0,0,0"},
         {"outline_color", qgis_colour(line.colour)},
         {"outline_style", line.dash > 0 ? "dash" : "solid"},
         {"outline_width", fmt::format("{:.2g}", millimetres_per_unit * line.width)}},
        1, switched_on);
  }

  /// Features are drawn in the rising order of these expressions.
  std::string xml(const std::vector<std::string>& order) const {
    std::string clauses;
    for (const std::string& expression : order)
      clauses += fmt::format("      <orderByClause asc=\"1\" nullsFirst=\"0\">{}</orderByClause>\n",
                             markup_escaped(expression));
    return fmt::format(R"(  <renderer-v2 type="RuleRenderer" enableorderby="1">
    <rules key="rules">
{}    </rules>
    <symbols>
{}    </symbols>
    <orderby>
{}    </orderby>
  </renderer-v2>
)",
                       rules_, symbols_, clauses);
  }

 private:
  void add(const std::string& filter, std::string_view label, Properties properties, int pass = 0,
           bool switched_on = true) {
    rules_ += fmt::format(
        "      <rule key=\"rule-{0}\" symbol=\"{0}\" filter=\"{1}\" label=\"{2}\"{3}/>\n", count_,
        markup_escaped(filter), markup_escaped(label), switched_on ? "" : " checkstate=\"0\"");
    properties.emplace_back("outline_width_unit", "MM");
    if (points_) properties.emplace_back("size", "3");
    symbols_ += symbol(count_++, points_ ? "marker" : "fill",
                       points_ ? "SimpleMarker" : "SimpleFill", properties, pass);
  }

  bool points_;
  std::string rules_, symbols_;
  int count_ = 0;
};

std::string class_label(const std::string& from, const std::string& to) {
  if (from.empty()) return "Below " + to;
  if (to.empty()) return from + " or more";
  return from == to ? from : from + " to " + to;
}

/// `only` is empty, or a further condition that starts with AND.
void add_classes(RuleRenderer& renderer, const ColourScale& scale, const std::string& value,
                 const std::string& only, const std::string& legend) {
  for (std::size_t i = 0; i < scale.colours.size(); ++i) {
    // The end classes are open, so that rounding in the file cannot leave an area undrawn.
    std::string filter = value + " IS NOT NULL";
    if (i > 0) filter = fmt::format("{} >= {:.15g}", value, scale.edges[i] - scale.slack);
    if (i + 1 < scale.colours.size())
      filter += fmt::format(" AND {} < {:.15g}", value, scale.edges[i + 1] - scale.slack);
    std::string label = class_label(scale.labels[i], scale.labels[i + 1]);
    if (i == 0) label += " (" + legend + ")";
    renderer.add_colour(filter + only, label, scale.colours[i]);
  }
}

/// Filters for the kinds of area with no people that the map has. The file holds no population, but
/// such an area has a rate with a count of zero, or with no count.
std::map<Standing, std::string> unpeopled_filters(const Contents& contents,
                                                  const FieldNamer& field_of) {
  const std::string count = quoted_field(field_of("filtered"));
  const std::string rate = quoted_field(field_of("rate")),
                    status = quoted_field(field_of("status"));
  const std::string cases = quoted_field(field_of("observed"));
  if (count.empty() || rate.empty() || status.empty() || cases.empty()) return {};
  std::map<Standing, std::string> filters{
      {Standing::unpeopled,
       fmt::format("{0} = 'filled' AND {1} IS NOT NULL AND {1} = 0 AND {2} > 0 AND "
                   "({3} IS NULL OR {3} = 0)",
                   status, count, rate, cases)},
      {Standing::uncounted, fmt::format("{} = 'filled' AND {} IS NULL", status, count)}};
  std::erase_if(filters, [&](const auto& filter) {
    return std::ranges::count(contents.standings(), filter.first) == 0;
  });
  return filters;
}

/// Empty if the file lacks a field that it takes.
std::string expression_of(const std::string& column, const FieldNamer& field_of) {
  if (column != derived::standardised_rate) return quoted_field(field_of(column));
  const std::string observed = quoted_field(field_of("observed"));
  const std::string rate = quoted_field(field_of("rate"));
  const std::string fitted = quoted_field(field_of("filtered"));
  if (observed.empty() || rate.empty() || fitted.empty()) return {};
  return fmt::format("{} * {} / {}", observed, rate, fitted);
}

std::string expression_of(const Quantity& quantity, const FieldNamer& field_of) {
  std::string value = expression_of(quantity.column, field_of);
  if (quantity.minus.empty()) return value;
  const std::string minus = expression_of(quantity.minus, field_of);
  return value.empty() || minus.empty() ? "" : fmt::format("({} - {})", value, minus);
}

/// A filter for each of the theme's categories, and a last for the areas that are in none. There
/// are none if the file lacks a field that they take.
std::vector<std::string> category_filters(const Contents& contents, const Theme& theme,
                                          const FieldNamer& field_of) {
  if (theme.kind == ThemeKind::cluster) {
    const std::string p_value = quoted_field(field_of("cluster_p"));
    if (p_value.empty()) return {};
    const std::string level = fmt::format("{:.12g}", derived::significance_of(contents.table()));
    return {p_value + " <= " + level, p_value + " > " + level, p_value + " IS NULL"};
  }
  const std::string verdict = quoted_field(field_of(theme.key));
  const std::string chance = quoted_field(field_of(theme.key == "trend" ? "rising" : "exceedance"));
  if (verdict.empty() || chance.empty()) return {};
  const auto is = [&](derived::Verdict one) {
    return fmt::format("{} = '{}'", verdict, theme.categories[one].word);
  };
  return {is(derived::upward), is(derived::downward),
          fmt::format("{} IS NULL AND {} IS NOT NULL", verdict, chance), chance + " IS NULL"};
}

/// The colours of the shown theme. Says whether the file has the fields for them.
bool add_fills(RuleRenderer& renderer, const Contents& contents, const FieldNamer& field_of,
               const std::string& only) {
  const Theme& theme = contents.shown();
  const std::string_view no_data = look_of(Standing::unknown).blank;
  if (!theme.categories.empty()) {
    const std::vector<std::string> filters = category_filters(contents, theme, field_of);
    for (std::size_t i = 0; i < filters.size(); ++i) {
      if (i < theme.categories.size())
        renderer.add_colour(filters[i] + only, theme.categories[i].label,
                            theme.categories[i].colour);
      else
        renderer.add_colour(filters[i] + only, "No data", no_data);
    }
    return !filters.empty();
  }
  const std::string value = expression_of(theme.maps.back(), field_of);
  if (value.empty()) return false;
  add_classes(renderer, contents.scale(theme, contents.cells_of(contents.period_of(theme))), value,
              only, theme.legend);
  const bool masks = theme.kind == ThemeKind::residual && contents.table().facts.mask > 0;
  renderer.add_colour(value + " IS NULL" + only, masks ? "Masked, or no data" : "No data", no_data);
  return true;
}

/// Signals that are too many to mark are there to be switched on.
void add_outlines(RuleRenderer& renderer, const Contents& contents, const FieldNamer& field_of,
                  const std::string& only) {
  const Theme& shown = contents.shown();
  const Theme* marked = shown.kind == ThemeKind::cluster ? &shown : contents.verdicts_on(shown);
  if (marked == nullptr) return;
  const Cells cells = contents.cells_of(contents.period_of(shown));
  const bool few = !too_many_to_mark(signal_outlines(contents, shown, cells));
  const std::vector<std::string> filters = category_filters(contents, *marked, field_of);
  for (std::size_t i = 0; i < marked->categories.size() && !filters.empty(); ++i) {
    const Category& category = marked->categories[i];
    if (category.line.colour.empty()) continue;
    const std::string label = category.label + (marked == &shown ? " (outline)" : "");
    renderer.add_outline(filters[i] + only, label, category.line, few);
  }
}

}  // namespace

std::string result_style(const Result& result, const FieldNamer& field_of, bool points) {
  const Contents contents(result);
  const auto unpeopled = unpeopled_filters(contents, field_of);
  std::string only;
  for (const auto& [standing, filter] : unpeopled) only += " AND NOT (" + filter + ")";
  RuleRenderer renderer(points);
  if (!add_fills(renderer, contents, field_of, only)) return {};
  for (const auto& [standing, filter] : unpeopled)
    renderer.add_colour(filter, label_of(standing, result.table), look_of(standing).blank);

  // Small areas go over large ones, but one with no data does not hide one that holds it.
  std::vector<std::string> order{"-area($geometry)"};
  if (const std::string status = quoted_field(field_of("status")); !status.empty()) {
    renderer.add_texture(status + " = 'suppressed'" + only, look_of(Standing::suppressed).label,
                         "dense6", "cross");
    renderer.add_texture(status + " = 'filled'" + only, look_of(Standing::filled).label,
                         "b_diagonal", "cross2");
    order.insert(order.begin(), status + " IN ('observed', 'suppressed')");
  }
  const std::string& reliability = contents.shown().maps.back().reliability;
  if (const std::string reliable = quoted_field(field_of(reliability)); !reliable.empty())
    renderer.add_texture("NOT " + reliable + only, look_of(Standing::unreliable).label,
                         "f_diagonal", "line");
  add_outlines(renderer, contents, field_of, only);
  return sealed_style(renderer.xml(order), points ? 0 : 2);
}

std::string links_style() {
  const std::string line =
      symbol(0, "line", "SimpleLine",
             {{"line_color", "0,114,178,255"}, {"line_width", "0.25"}, {"line_width_unit", "MM"}});
  return sealed_style("  <renderer-v2 type=\"singleSymbol\">\n    <symbols>\n" + line +
                          "    </symbols>\n  </renderer-v2>\n",
                      1);
}

bool may_replace_style(const std::string& path) {
  namespace fs = std::filesystem;
  constexpr std::uintmax_t largest_own_style = 1 << 20;
  std::error_code error;
  const fs::file_status status = fs::symlink_status(path, error);
  if (status.type() == fs::file_type::not_found) return true;
  if (!fs::is_regular_file(status) || fs::file_size(path, error) > largest_own_style) return false;
  std::ifstream file(path, std::ios::binary);
  const std::string style(std::istreambuf_iterator<char>(file), {});
  const std::size_t seal = style.rfind(seal_opening);
  return seal != std::string::npos && style.substr(seal) == seal_of(style.substr(0, seal));
}

}  // namespace gsom::view
