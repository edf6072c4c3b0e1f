#include <algorithm>
#include <optional>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/graphs/graph_files.hpp"
#include "io/graphs/graph_parsers.hpp"
#include "io/maps/map.hpp"
#include "study/cells/ids.hpp"

namespace gsom::io {
namespace {

/// One reading of a file's names as areas.
struct NodeMatch {
  std::string meaning;
  std::vector<int> area_of;  ///< Negative for a name that it does not explain.

  std::size_t matched() const {
    return std::ranges::count_if(area_of, [](int area) { return area >= 0; });
  }
  bool complete() const { return matched() == area_of.size(); }
};

NodeMatch match_names(const ParsedGraph& graph, const std::vector<std::string>& ids,
                      std::string meaning) {
  const study::IdIndex index(ids);
  NodeMatch match{std::move(meaning), {}};
  for (const std::string& name : graph.names) match.area_of.push_back(index.find(name).position);
  return match;
}

NodeMatch match_record_numbers(const ParsedGraph& graph, const Map& map) {
  const int first = std::ranges::count(graph.names, "0") > 0 ? 0 : 1;
  std::vector<std::string> numbers(map.areas());
  for (int area = 0; area < map.areas(); ++area) numbers[area] = std::to_string(first + area);
  return match_names(graph, numbers, fmt::format("record numbers from {}", first));
}

/// Nothing if the column does not tell the areas apart.
std::optional<NodeMatch> match_column(const ParsedGraph& graph, const Map& map,
                                      const Column& column) {
  std::vector<std::string> ids(map.areas());
  for (int feature = 0; feature < map.features(); ++feature)
    ids[map.area_of[feature]] = column.cells[feature];
  if (study::IdIndex(ids).distinct() < map.areas()) return std::nullopt;
  return match_names(graph, ids, "the values of " + column.name);
}

std::optional<NodeMatch> match_other_column(const ParsedGraph& graph, const Map& map) {
  std::vector<const Column*> columns;
  if (!map.feature_ids.cells.empty()) columns.push_back(&map.feature_ids);
  for (const Column& column : map.attributes.columns) columns.push_back(&column);
  std::optional<NodeMatch> best;
  for (const Column* column : columns) {
    auto match = match_column(graph, map, *column);
    if (!match) continue;
    if (best && best->complete() && match->complete() && match->area_of != best->area_of) {
      fail("The nodes of {} could be {} or {}. Choose with --id.", graph.source, best->meaning,
           match->meaning);
    }
    if (!best || match->matched() > best->matched()) best = std::move(match);
  }
  return best;
}

/// The header's column comes first, then the map's ids, then record numbers, then any other column.
NodeMatch match_nodes(const ParsedGraph& graph, const Map& map, Notes& notes) {
  const Column* named =
      graph.id_name.empty() ? nullptr : study::find_map_column(map, graph.id_name);
  const auto by_header = named != nullptr ? match_column(graph, map, *named) : std::nullopt;
  if (by_header && by_header->complete()) return *by_header;

  NodeMatch by_id = match_names(
      graph, map.ids, map.id_name.empty() ? "row numbers" : "the values of " + map.id_name);
  NodeMatch by_record = match_record_numbers(graph, map);
  const bool same_size = graph.declared == map.areas() || graph.names.size() == map.ids.size();
  if (graph.id_name == row_number_name && same_size && by_record.complete()) return by_record;
  if (by_id.complete()) {
    if (same_size && by_record.complete() && by_record.area_of != by_id.area_of) {
      notes.warnings.push_back(
          fmt::format("Took the nodes of {} for {}. If they are record numbers, leave out --id.",
                      graph.source, by_id.meaning));
    }
    return by_id;
  }
  // A file that mostly has the map's ids has a stray one, not another kind of name.
  const bool mostly_ids = 2 * by_id.matched() >= graph.names.size();
  const bool may_be_records =
      same_size || (graph.declared < 0 && (!mostly_ids || map.id_name.empty()));
  std::optional<NodeMatch> other;
  if (by_record.complete() && may_be_records) {
    other = by_record;
  } else if (!mostly_ids || map.id_name.empty()) {
    other = match_other_column(graph, map);
  }
  if (!other || other->matched() <= by_id.matched()) return by_id;
  if (other->complete()) {
    notes.notices.push_back(
        fmt::format("Took the nodes of {} for {}.", graph.source, other->meaning));
  }
  return *other;
}

bool map_holds_id(const Map& map, const std::string& id) {
  const auto holds = [&](const std::vector<std::string>& cells) {
    return study::IdIndex(cells).find(id).position != study::IdIndex::none;
  };
  return holds(map.ids) || holds(map.feature_ids.cells) ||
         std::ranges::any_of(map.attributes.columns, holds, &Column::cells);
}

}  // namespace

Graph read_graph_on_map(const std::string& path, const std::string& encoding, const Map& map,
                        Notes& notes, LinkWeights weights) {
  ParsedGraph graph = parse_graph_file(
      path, encoding, notes, [&](const std::string& id) { return map_holds_id(map, id); }, weights);
  if (graph.only_numbered) {
    if (graph.declared != map.areas()) {
      fail("{} has {} nodes and no ids, but {} has {} areas. Make the graph from this map.", path,
           graph.declared, map.source, map.areas());
    }
    notes.notices.push_back(fmt::format("{} has no ids; took its nodes in the map's order.", path));
    return graph.take_graph(map.areas());
  }
  const NodeMatch match = match_nodes(graph, map, notes);
  for (std::size_t node = 0; node < graph.names.size(); ++node) {
    if (match.area_of[node] >= 0) continue;
    fail("{}{}: the id {} is not among {} in {}. Remove it, or name the ids' column with --id.",
         path, graph.lines[node] > 0 ? fmt::format(", line {}", graph.lines[node]) : "",
         words::shown(graph.names[node]), match.meaning, map.source);
  }
  if (graph.declared >= 0 && graph.declared != map.areas()) {
    notes.warnings.push_back(fmt::format("{} has {} nodes, but {} has {} areas.", path,
                                         graph.declared, map.source, map.areas()));
  }
  for (Edge& link : graph.links) link = {match.area_of[link.from], match.area_of[link.to]};
  return graph.take_graph(map.areas());
}

}  // namespace gsom::io
