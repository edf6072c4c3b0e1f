#include "jobs/sources/join_to_graph.hpp"

#include <algorithm>
#include <numeric>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/graphs/graph_parsers.hpp"
#include "study/join/area_columns.hpp"
#include "study/join/compound_ids.hpp"
#include "study/table/column_kinds.hpp"

#include "study/join/key_columns.hpp"
#include "study/join/keys.hpp"
#include "study/join/match_rows.hpp"
#include "study/table/columns.hpp"

namespace gsom::jobs {
namespace {

std::vector<std::string> node_numbers(int first, int count) {
  std::vector<std::string> numbers;
  numbers.reserve(count);
  for (int node = 0; node < count; ++node) numbers.push_back(std::to_string(first + node));
  return numbers;
}

/// For a graph that has no ids to tell the key by.
const study::Column* likeliest_key(const std::vector<const study::Column*>& keys) {
  const auto key = std::ranges::find_if(keys, study::sounds_like_id, &study::Column::name);
  return key != keys.end() ? *key : keys.empty() ? nullptr : keys[0];
}

/// A table that has only data, and a row for each numbered node, gets the numbers as its key.
void number_keyless_rows(std::vector<study::Source>& sources, int nodes,
                         const study::Request& request) {
  for (study::Source& source : sources) {
    if (source.table.rows() == nodes &&
        study::possible_keys(source, study::requested_columns(sources, request), request.format)
            .empty()) {
      source.key = "row number";
      source.table.columns.push_back({source.key, node_numbers(1, nodes)});
    }
  }
}

/// Each once, without totals and labels.
std::vector<std::string> ids_in_rows(const study::Source& source, const study::Column& key,
                                     const study::IdCandidate& nodes) {
  const study::KeyCells cells(source, key);
  const std::vector<study::IdMatch> matches = study::match_ids(cells, nodes);
  study::Column ids;
  for (const int row : source.rows) {
    const int id = cells.of_row[row];
    if (id < 0) continue;
    const study::IdMatch& match = matches[id];
    if (match.position == study::IdIndex::none) {
      study::refuse_lost_digits(source.table, key, row);
      if (study::is_total_or_labels(source.table, key, row)) continue;
    }
    const bool respelled = match.position >= 0 && match.likeness > study::Likeness::renamed;
    ids.cells.push_back(respelled ? nodes.column->cells[match.position] : cells.spellings[id]);
  }
  return study::distinct_cells(ids);
}

/// Numbered nodes count from 1, or from 0 if the table does. A table with as many ids, none of
/// them such a number, names the nodes in the order of its rows.
std::vector<std::string> names_of_numbered_nodes(const io::ParsedGraph& graph,
                                                 const study::Source& source,
                                                 const study::Column* key, Notes& notes) {
  std::vector<std::string> numbers = node_numbers(1, graph.declared);
  if (key == nullptr) return numbers;
  const study::Column column{"", numbers};
  const study::IdCandidate nodes(column, false);
  std::vector<std::string> ids = ids_in_rows(source, *key, nodes);
  const auto is_number = [&](const std::string& id) { return nodes.index.find(id).position >= 0; };
  if (std::ranges::count(ids, "0") > 0 &&
      std::ranges::count(ids, std::to_string(graph.declared)) == 0) {
    return node_numbers(0, graph.declared);
  }
  if (ids.size() != numbers.size() || std::ranges::any_of(ids, is_number)) return numbers;
  notes.warnings.push_back(
      fmt::format("{} has no ids, so its nodes are taken to be in the order of the rows of {}.",
                  graph.source, source.table.source));
  return ids;
}

/// If the table has all the nodes that a GWT header counts, any other id in the file is a mistake.
void refuse_foreign_nodes(const io::ParsedGraph& graph, const std::vector<std::string>& ids,
                          const std::string& table) {
  if (graph.lists_nodes || graph.declared != std::ssize(ids)) return;
  const study::IdIndex index(ids);
  for (std::size_t node = 0; node < graph.names.size(); ++node) {
    if (index.find(graph.names[node]).position != study::IdIndex::none) continue;
    fail("{}, line {}: the id {} is not in {}.", graph.source, graph.lines[node],
         words::shown(graph.names[node]), table);
  }
}

/// With the nodes in the order in which the sources first name them.
io::NamedGraph in_order_of_rows(const io::NamedGraph& graph, std::vector<study::Source>& sources) {
  std::vector<int> place(graph.ids.size(), -1);
  io::NamedGraph ordered{{}, {}, graph.id_name};
  const auto place_of = [&](int node) {
    if (place[node] < 0) {
      place[node] = static_cast<int>(ordered.ids.size());
      ordered.ids.push_back(graph.ids[node]);
    }
    return place[node];
  };
  for (study::Source& source : sources) {
    for (int& area : source.area_of) area = area < 0 ? area : place_of(area);
  }
  for (int node = 0; node < graph.ids.size(); ++node) place_of(node);
  std::vector<Edge> edges = graph.graph.edges();
  for (Edge& edge : edges) edge = {place[edge.from], place[edge.to]};
  ordered.graph = Graph(graph.graph.nodes(), std::move(edges), graph.graph.weights());
  return ordered;
}

}  // namespace

io::NamedGraph join_to_graph(std::vector<study::Source>& sources, const std::string& graph_file,
                             io::LinkWeights weights, SignalFiles& request, Notes& notes,
                             Notices& notices) {
  // The first reading gives the ids that reveal the keys; the second adds the keys' islands.
  Notes unsaid;
  const io::ParsedGraph parsed = io::parse_graph_file(graph_file, request.reading.encoding, unsaid);
  study::Column nodes{"", parsed.only_numbered ? node_numbers(1, parsed.declared) : parsed.names};
  std::vector<study::IdCandidate> candidates{{nodes, false}};
  study::IdCandidate& known = candidates[0];
  known.counter = false;
  known.chosen = true;
  study::lengthen_area_columns(sources, candidates, request, notices);
  if (parsed.only_numbered) number_keyless_rows(sources, parsed.declared, request);
  for (study::Source& source : sources)
    study::add_compound_key(source, candidates, request.format, notices);
  const auto requested = study::requested_columns(sources, request);
  if (parsed.only_numbered) {
    const study::Column* key =
        likeliest_key(study::possible_keys(sources[0], requested, request.format));
    nodes.cells = names_of_numbered_nodes(parsed, sources[0], key, notes);
    known.index = study::IdIndex(nodes.cells);
    known.small_numbers = study::holds_small_numbers(nodes);
  }

  std::vector<study::KeyChoice> choices;
  for (const study::Source& source : sources) {
    const auto keys = study::possible_keys(source, requested, request.format);
    auto choice = study::choose_key(source, keys, candidates, request);
    if (nodes.cells.empty() && !keys.empty()) choice = {likeliest_key(keys), &known};
    if (!choice) study::fail_for_key(source, keys, candidates, request, graph_file);
    choices.push_back(*choice);
  }
  const std::vector<std::string> ids = ids_in_rows(sources[0], *choices[0].key, known);
  refuse_foreign_nodes(parsed, ids, sources[0].table.source);

  io::NamedGraph graph = io::read_graph(graph_file, request.reading.encoding, notes, ids, weights);
  if (parsed.only_numbered) graph.ids = nodes.cells;
  nodes.cells = graph.ids;
  known.index = study::IdIndex(nodes.cells);
  std::vector<int> area_of_node(graph.ids.size());
  std::iota(area_of_node.begin(), area_of_node.end(), 0);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    study::match_rows(sources[i], choices[i], area_of_node, graph.ids, notices);
  }
  return in_order_of_rows(graph, sources);
}

}  // namespace gsom::jobs
