#include "bindings.hpp"
#include "view/theme/outlines.hpp"
#include "view/theme/titles.hpp"

namespace gsom::python {
namespace {

view::Result result_to_view(const ResultTable& table, const nb::dict& settings) {
  view::Result result{table};
  take(settings, "value_name", result.value_name);
  take(settings, "title", result.presentation.title);
  take(settings, "source", result.presentation.credit);
  take(settings, "show", result.presentation.show);
  take(settings, "legend", result.presentation.legend);
  take(settings, "breaks", result.presentation.breaks);
  take(settings, "period", result.presentation.period);
  return result;
}

std::string page_of(nb::handle kept, const Pairs<double>& points,
                    const Flat<std::int64_t>& ring_of_point,
                    const Flat<std::int64_t>& polygon_of_ring,
                    const Flat<std::int64_t>& area_of_polygon, const nb::dict& settings) {
  const ResultTable table = table_from(kept);
  const Graph graph = graph_from(kept.attr("graph"));
  Shapes shapes =
      shapes_from(graph.nodes(), points, ring_of_point, polygon_of_ring, area_of_polygon);
  take(settings, "degrees", shapes.degrees);
  take(settings, "metres_per_unit", shapes.metres_per_unit);
  view::Areas areas{std::make_shared<const Shapes>(std::move(shapes)), table.ids};
  take(settings, "has_scale", areas.has_scale);
  take(settings, "names", areas.names);
  take(settings, "units", areas.units);
  take(settings, "unit_name", areas.unit_name);
  areas.unit_name = view::heading_in_words(areas.unit_name);
  Notes notes;
  take(settings, "notices", notes.notices);
  take(settings, "warnings", notes.warnings);
  const view::Result result = result_to_view(table, settings);
  const nb::gil_scoped_release unlocked;
  return view::result_page(areas, graph, result, notes);
}

/// Signals that are too many to mark are left to their own map.
nb::list outlines_of(const view::Contents& contents, view::Cells cells) {
  std::vector<view::Outline> outlines = view::signal_outlines(contents, contents.shown(), cells);
  if (outlines.empty() || view::too_many_to_mark(outlines))
    outlines = view::cluster_outlines(contents, cells);
  nb::list listed;
  for (const auto& [members, line, key, pointing, number] : outlines)
    listed.append(nb::make_tuple(members, key, line.colour, line.dash > 0, pointing, number));
  return listed;
}

/// What the command's figure would show on one of its maps, for matplotlib to draw.
nb::dict colouring_of(nb::handle kept, const nb::dict& settings) {
  const ResultTable table = table_from(kept);
  view::Result result = result_to_view(table, settings);
  const bool observed = result.presentation.show == "observed";
  if (observed) result.presentation.show = "rate";
  const view::Contents contents(result);
  const view::Theme& theme = contents.shown();
  const view::Quantity& quantity = observed ? theme.maps.front() : theme.maps.back();
  const view::Cells cells = contents.cells_of(contents.period_of(theme));
  const view::ColourScale scale = contents.scale(theme, cells);
  const std::vector<double> values = contents.values(quantity, cells);
  const std::vector<view::Standing> drawn = contents.looks(quantity, cells);

  nb::list fills, standings, looks, categories;
  for (std::size_t area = 0; area < cells.count; ++area) {
    const view::Look& look = view::look_of(drawn[area]);
    fills.append(std::isfinite(values[area]) ? scale.colour_of(values[area]) : look.blank);
    standings.append(look.name);
  }
  for (const view::Standing standing : view::all_standings) {
    const view::Look& look = view::look_of(standing);
    looks.append(nb::make_tuple(look.name, view::label_of(standing, table), look.blank));
  }
  for (const view::Category& category : theme.categories)
    categories.append(nb::make_tuple(category.label, category.colour));
  nb::dict colouring;
  colouring["caption"] = quantity.caption;
  colouring["period"] = contents.period_label(theme);
  colouring["legend"] = theme.legend;
  colouring["colours"] = scale.colours;
  colouring["labels"] = scale.labels;
  colouring["categories"] = categories;
  colouring["fills"] = fills;
  colouring["standings"] = standings;
  colouring["looks"] = looks;
  colouring["outlines"] = quantity.fitted ? outlines_of(contents, cells) : nb::list();
  return colouring;
}

}  // namespace

void bind_views(nb::module_& module) {
  module.def("page", page_of);
  module.def("colouring", colouring_of);
}

}  // namespace gsom::python
