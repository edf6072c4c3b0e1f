#include "io/tables/join.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_set>

#include "base/fail.hpp"
#include "io/common/outputs.hpp"
#include "io/tables/area_columns.hpp"
#include "io/tables/columns.hpp"
#include "io/tables/dates.hpp"
#include "io/tables/keys.hpp"
#include "io/tables/match_rows.hpp"
#include "io/tables/words.hpp"

namespace gsom::io {
namespace {

/// The columns of data, which are no keys. A misspelt one is reported before any trouble with ids.
std::unordered_set<const Column*> requested_columns(std::vector<Source>& sources,
                                                    const SignalRequest& request) {
  std::unordered_set<const Column*> columns;
  const auto add = [&](const std::string& name, const std::string& flag) {
    for (const auto& found : source_columns(sources, name, flag, request.format)) {
      columns.insert(found.column);
    }
  };
  add(request.value, "--value");
  add(request.population, "--population");
  add(request.expected, "--expected");
  add(request.weight, "--weight");
  add(request.time, "--time");
  for (const auto& [source, first] :
       source_columns(sources, request.first_time_column, "--time-columns", request.format)) {
    const Column* last = find_table_column(source->table, request.last_time_column, request.format);
    if (last == nullptr)
      fail_for_column({&source->table}, request.last_time_column, "--time-columns");
    for (const Column* column = std::min(first, last); column <= std::max(first, last); ++column) {
      columns.insert(column);
    }
  }
  return columns;
}

std::vector<const Column*> possible_keys(const Source& source,
                                         const std::unordered_set<const Column*>& requested,
                                         const TableOptions& format) {
  if (!source.key.empty()) {
    const Column* key = find_table_column(source.table, source.key, format);
    if (key == nullptr) fail_for_column({&source.table}, source.key, "--key");
    return {key};
  }
  std::vector<const Column*> keys;
  for (const Column& column : source.table.columns) {
    const bool dated =
        parse_date(column.name, DateOrder::dmy) || parse_date(column.name, DateOrder::mdy);
    if (!requested.contains(&column) && !dated && !holds_fractions(column)) keys.push_back(&column);
  }
  return keys;
}

std::vector<IdCandidate> candidates_of_map(const Map& map, const Column& current,
                                           const SignalRequest& request) {
  std::vector<IdCandidate> candidates;
  if (map.id_name.empty()) {
    for (const Column& column : map.attributes.columns) {
      const auto is = [&](const std::string& name) {
        return words::lower(name) == words::lower(column.name);
      };
      if (is(request.value) || is(request.population) || holds_fractions(column)) continue;
      // A state's code matches a table's too, but would make all its areas one.
      IdCandidate candidate(column, false);
      if (4 * candidate.index.distinct() > map.features())
        candidates.push_back(std::move(candidate));
    }
    if (!map.feature_ids.cells.empty()) candidates.emplace_back(map.feature_ids, true);
  }
  candidates.emplace_back(current, true);
  if (!map.id_name.empty()) candidates[0].counter = false;  // The user chose it.
  return candidates;
}

std::vector<int> counting_up_to(std::size_t count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

bool numbered_from(const std::vector<std::string>& ids, int first) {
  const std::unordered_set<std::string> present(ids.begin(), ids.end());
  return std::ranges::all_of(counting_up_to(present.size()),
                             [&](int i) { return present.contains(std::to_string(first + i)); });
}

/// INLA and Matrix Market files only number their nodes. A table with as many ids that are not
/// those numbers names them: by number if it counts from 0, or else in the order of its rows.
void name_numbered_nodes(Column& nodes, const Source& source,
                         const std::vector<const Column*>& keys, const std::string& graph_file,
                         Notes& notes) {
  const std::string format = extension_of(graph_file);
  if ((format != ".mtx" && format != ".graph") || keys.empty() || !numbered_from(nodes.cells, 1))
    return;
  const auto key = std::ranges::find_if(keys, sounds_like_id, &Column::name);
  Column kept;
  for (const int row : source.rows)
    kept.cells.push_back((key != keys.end() ? *key : keys[0])->cells[row]);
  const std::vector<std::string> ids = distinct_cells(kept);
  const IdIndex index(nodes.cells);
  if (ids.size() != nodes.cells.size()) return;
  if (numbered_from(ids, 0)) {
    for (std::string& node : nodes.cells) node = std::to_string(std::stoi(node) - 1);
  } else if (std::ranges::none_of(ids, [&](auto& id) { return index.find(id).position >= 0; })) {
    for (std::string& node : nodes.cells) node = ids[std::stoi(node) - 1];
    notes.warnings.push_back(
        fmt::format("{} has no ids, so its nodes were taken to be in the order of the rows of {}.",
                    graph_file, source.table.source));
  }
}

/// With the nodes in the order in which the sources first name them.
NamedGraph in_order_of_rows(const NamedGraph& graph, std::vector<Source>& sources) {
  std::vector<int> place(graph.ids.size(), -1);
  NamedGraph ordered{{}, {}, graph.id_name};
  const auto place_of = [&](int node) {
    if (place[node] < 0) {
      place[node] = static_cast<int>(ordered.ids.size());
      ordered.ids.push_back(graph.ids[node]);
    }
    return place[node];
  };
  for (Source& source : sources) {
    for (int& area : source.area_of) area = area < 0 ? area : place_of(area);
  }
  for (int node = 0; node < graph.ids.size(); ++node) place_of(node);
  std::vector<Edge> edges = graph.graph.edges();
  for (Edge& edge : edges) edge = {place[edge.from], place[edge.to]};
  ordered.graph = Graph(graph.graph.nodes(), std::move(edges));
  return ordered;
}

}  // namespace

void join_to_map(std::vector<Source>& sources, Map& map, SignalRequest& request, Notes& notes) {
  if (sources.size() > 1) {
    Column current{map.id_name, {}};
    for (const int area : map.area_of) current.cells.push_back(map.ids[area]);
    const std::vector<IdCandidate> candidates = candidates_of_map(map, current, request);
    lengthen_area_columns(sources, candidates, request, notes);
    const auto requested = requested_columns(sources, request);
    for (Source& source : sources) {
      if (source.is_layer) continue;
      const auto keys = possible_keys(source, requested, request.format);
      const auto choice = choose_key(source, keys, candidates);
      if (!choice) fail_for_key(source, keys, candidates, map.source);
      if (&source == sources.data() && choice->ids->column != &current) {
        identify_areas(map, *choice->ids->column, notes);
      }
      match_rows(source, *choice, map.area_of, map.ids, notes);
    }
  }
  sources.back().area_of = map.area_of;
  sources.back().join.matched = map.areas();
}

NamedGraph join_to_graph(std::vector<Source>& sources, const std::string& graph_file,
                         SignalRequest& request, Notes& notes) {
  // The first reading gives the ids that reveal the keys; the second adds the keys' islands.
  Notes unsaid;
  const std::vector<std::string> named = read_graph(graph_file, unsaid).ids;
  Column nodes{"", named};
  std::vector<IdCandidate> candidates{{nodes, false}};
  lengthen_area_columns(sources, candidates, request, notes);
  const auto requested = requested_columns(sources, request);
  name_numbered_nodes(nodes, sources[0], possible_keys(sources[0], requested, request.format),
                      graph_file, notes);
  const bool renamed = nodes.cells != named;
  candidates = {{nodes, false}};
  candidates[0].counter = false;

  std::vector<KeyChoice> choices;
  for (const Source& source : sources) {
    const auto keys = possible_keys(source, requested, request.format);
    auto choice = choose_key(source, keys, candidates);
    if (nodes.cells.empty() && !keys.empty()) {
      const auto key = std::ranges::find_if(keys, sounds_like_id, &Column::name);
      choice = {key != keys.end() ? *key : keys[0], candidates.data()};
    }
    if (!choice) fail_for_key(source, keys, candidates, graph_file);
    choices.push_back(*choice);
  }
  Column islands;
  for (const int row : sources[0].rows) {
    const std::string& id = choices[0].key->cells[row];
    if (id.empty() || candidates[0].index.find(id).position != IdIndex::none) continue;
    refuse_lost_digits(sources[0].table, *choices[0].key, row);
    if (!is_total_or_labels(sources[0].table, *choices[0].key, row)) islands.cells.push_back(id);
  }

  NamedGraph graph = read_graph(graph_file, notes, distinct_cells(islands));
  if (renamed) graph.ids = nodes.cells;
  nodes.cells = graph.ids;
  candidates[0].index = IdIndex(nodes.cells);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    match_rows(sources[i], choices[i], counting_up_to(graph.ids.size()), graph.ids, notes);
  }
  return in_order_of_rows(graph, sources);
}

}  // namespace gsom::io
