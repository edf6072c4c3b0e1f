#include <fmt/core.h>

#include <cmath>

#include "view/page/assets.hpp"
#include "view/page/narrative.hpp"
#include "view/page/page_data.hpp"
#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

std::vector<int> gap_ends(const std::vector<Gap>& gaps) {
  std::vector<int> ends;
  for (const Gap& gap : gaps) ends.insert(ends.end(), {gap.edge.from, gap.edge.to});
  return ends;
}

Json common_json(const Areas& areas, const Graph& graph, const std::vector<Section>& sections) {
  Json json{{"ids", areas.ids}, {"names", areas.names}, {"components", graph.component_of()}};
  json["drawing"] = drawing_json(areas);
  json["units"] = areas.units;
  json["unitName"] = areas.unit_name;
  json["lines"] = {{"region", line_json(region_line)}, {"unit", line_json(unit_line)}};
  std::vector<int> links;
  for (const auto& [from, to] : graph.edges()) links.insert(links.end(), {from, to});
  json["links"] = links;
  json["nearMisses"] = json["addedLinks"] = Json::array();
  for (const Section& section : sections) {
    Json items = Json::array();
    for (const Item& item : section.items) items.push_back({item.text, item.area});
    json["sections"].push_back({{"heading", section.heading},
                                {"paragraphs", section.paragraphs},
                                {"items", std::move(items)},
                                {"chart", section.chart}});
  }
  return json;
}

/// JSON with no "<", so that no name can end the script element that holds it.
std::string inert_json(const Json& data) {
  std::string inert;
  for (const char letter : data.dump(-1, ' ', false, Json::error_handler_t::replace)) {
    if (letter == '<')
      inert += "\\u003c";
    else
      inert += letter;
  }
  return inert;
}

/// `lines` go under the title, but for those that are empty.
std::string page_html(const std::string& title, const std::vector<std::string>& lines,
                      const Json& data) {
  std::string header;
  for (const std::string& line : lines)
    if (!line.empty()) header += "<p>" + markup_escaped(line) + "</p>";
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{0}</title>
<style>{2}</style>
<style>{3}</style>
</head>
<body>
<header><h1>{0}</h1>{1}</header>
{4}<script type="application/json" id="data">{5}</script>
<script>/*
{6}*/
{7}</script>
<script type="module">{8}</script>
</body>
</html>
)",
                     markup_escaped(title), header, assets::leaflet_style, assets::style,
                     assets::body, inert_json(data), assets::leaflet_licence,
                     assets::leaflet_script, assets::script);
}

std::string source_and_size(const Areas& areas) {
  return (areas.source.empty() ? "" : areas.source + ", ") + counted(std::ssize(areas.ids), "area");
}

}  // namespace

Json line_json(const Line& line) {
  constexpr double widening = 1.3;  // A screen is coarser than print.
  return {{"colour", fmt::format("{}{:02x}", line.colour, std::lround(255 * line.opacity))},
          {"width", widening * line.width},
          {"dash", widening * line.dash}};
}

std::string result_page(const Areas& areas, const Graph& graph, const Result& result,
                        const Notes& notes) {
  const Contents contents(result);
  Json data = common_json(with_groups_outlined(areas, result.table), graph,
                          describe_result(areas, graph, result, notes));
  data["result"] = result_json(result, contents);
  data["groupName"] = areas.group_name;
  std::string facts = source_and_size(areas) + ".";
  if (!result.table.facts.brief.empty()) facts += " " + result.table.facts.brief + ".";
  if (result.table.path.size() > 1) facts += " The slider shows other values of β.";
  std::string masking;
  if (result.table.facts.mask > 0) masking = masking_in_words(result.table);
  if (result.table.find("reliable")) masking += " " + unreliability_in_words(result.table);
  return page_html(
      contents.title(),
      {facts, contents.remark(contents.all_cells()), masking, result.presentation.credit}, data);
}

std::string graph_page(const Areas& areas, const Contiguity& contiguity,
                       const Presentation& presentation, const Notes& notes) {
  const Graph& graph = contiguity.graph;
  Json data = common_json(areas, graph, describe_graph(areas, contiguity, notes));
  data["nearMisses"] = gap_ends(contiguity.near_misses);
  data["addedLinks"] = gap_ends(contiguity.connected);
  const std::string facts =
      fmt::format("{}, {}.", source_and_size(areas), counted(std::ssize(graph.edges()), "link"));
  return page_html(presentation.title.empty() ? "Neighbour graph" : presentation.title,
                   {facts, presentation.credit}, data);
}

}  // namespace gsom::view
