#include "view/page/narrative.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

std::string area_label(const Areas& areas, int area) {
  const bool named = !areas.names.empty() && !areas.names[area].empty();
  return named ? fmt::format("{} ({})", areas.names[area], areas.ids[area]) : areas.ids[area];
}

void add_list(std::vector<Section>& sections, std::string_view heading, std::string explanation,
              std::vector<Item> items) {
  if (items.empty()) return;
  Section section{fmt::format("{} ({})", heading, number_text(items.size())), {}, {}, {}};
  if (!explanation.empty()) section.paragraphs.push_back(std::move(explanation));
  section.items = std::move(items);
  sections.push_back(std::move(section));
}

std::vector<Item> plain_items(const std::vector<std::string>& texts) {
  std::vector<Item> items;
  items.reserve(texts.size());
  for (const std::string& text : texts) items.push_back({text});
  return items;
}

std::vector<Item> gap_items(const Areas& areas, const std::vector<Gap>& gaps) {
  std::vector<Item> items;
  items.reserve(gaps.size());
  for (const auto& [edge, metres] : gaps)
    items.push_back({fmt::format("{} is {} from {}", area_label(areas, edge.from),
                                 areas.has_scale ? distance_text(metres) : number_text(metres),
                                 area_label(areas, edge.to)),
                     edge.from});
  return items;
}

void add_islands(std::vector<Section>& sections, const Areas& areas, const Graph& graph,
                 const std::vector<Gap>& gaps) {
  std::map<int, Item> by_area;
  for (const int area : graph.islands()) by_area[area] = {area_label(areas, area), area};
  for (Item& item : gap_items(areas, gaps))
    if (by_area.contains(item.area)) by_area[item.area] = item;
  std::vector<Item> items;
  items.reserve(by_area.size());
  for (auto& [area, item] : by_area) items.push_back(std::move(item));
  add_list(sections, "Islands",
           "These have no neighbour to be smoothed towards. --connect links each to its nearest "
           "area.",
           std::move(items));
}

std::string graph_in_brief(const Graph& graph) {
  const auto links = static_cast<std::int64_t>(graph.edges().size());
  return fmt::format("{} and {}, in {}. An area has {} neighbours on average.",
                     counted(graph.nodes(), "area"), counted(links, "link"),
                     counted(graph.components(), "connected component"),
                     number_text(2.0 * links / std::max(1, graph.nodes())));
}

}  // namespace

std::vector<Section> describe_result(const Areas& areas, const Graph& graph, const Result& result,
                                     const Notes& notes) {
  std::vector<Section> sections;
  add_list(sections, "Warnings", "", plain_items(notes.warnings));
  for (const Passage& passage : result.table.description)
    sections.push_back({passage.heading, passage.paragraphs, {}, passage.chart});
  const auto add_chart = [&](const char* heading, const char* chart) {
    if (std::ranges::count(sections, chart, &Section::chart) == 0)
      sections.push_back({heading, {}, {}, chart});
  };
  const ResultSpectrum& spectrum = result.table.spectrum;
  if (!result.table.slopes.empty()) add_chart("Covariates", "slopes");
  if (!spectrum.eigenvalues.empty() || !spectrum.responses.empty())
    add_chart("The spectrum", "spectrum");
  sections.push_back({"The graph", {graph_in_brief(graph)}, {}, {}});

  std::map<std::string_view, int> area_of;
  for (int area = 0; area < areas.ids.size(); ++area) area_of[areas.ids[area]] = area;
  std::vector<Item> unmatched = plain_items(result.areas_without_data);
  for (Item& item : unmatched)
    if (const auto found = area_of.find(item.text); found != area_of.end())
      item = {area_label(areas, found->second), found->second};
  add_list(sections, "Areas without data", "No row of the table matched these.",
           std::move(unmatched));
  add_list(sections, "Rows without an area", "These keys matched no area, and were left out.",
           plain_items(result.rows_without_area));
  // A search for clusters smooths nothing.
  if (!result.table.find("cluster")) add_islands(sections, areas, graph, {});
  add_list(sections, "Notes", "", plain_items(notes.notices));
  return sections;
}

std::vector<Section> describe_graph(const Areas& areas, const Contiguity& contiguity,
                                    const Notes& notes) {
  std::vector<Section> sections;
  add_list(sections, "Warnings", "", plain_items(notes.warnings));
  sections.push_back({"The graph", {graph_in_brief(contiguity.graph)}, {}, "degrees"});
  add_islands(sections, areas, contiguity.graph, contiguity.island_gaps);
  add_list(sections, "Near misses", "These pairs almost touch. A larger --snap would link them.",
           gap_items(areas, contiguity.near_misses));
  add_list(sections, "Links added by --connect", "", gap_items(areas, contiguity.connected));
  std::vector<Item> twins;
  twins.reserve(contiguity.duplicates.size());
  for (const auto& [from, to] : contiguity.duplicates)
    twins.push_back({area_label(areas, from) + " and " + area_label(areas, to), from});
  add_list(sections, "Areas with the same shape", "", std::move(twins));
  add_list(sections, "Notes", "", plain_items(notes.notices));
  return sections;
}

}  // namespace gsom::view
