#include <algorithm>
#include <filesystem>
#include <numeric>
#include <unordered_set>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/graphs/graph_files.hpp"
#include "io/graphs/graph_parsers.hpp"
#include "io/graphs/line_reader.hpp"
#include "study/cells/ids.hpp"
#include "study/cells/numbers.hpp"

namespace gsom::io {
namespace {

using GraphParser = ParsedGraph (*)(std::string_view, const std::string&, LinkWeights);

GraphParser parser_for(const std::string& path) {
  const std::string extension = extension_of(path);
  if (extension == ".gal") return parse_gal;
  if (extension == ".gwt" || extension == ".kwt") return parse_gwt;
  if (extension == ".graph" || extension == ".adj") return parse_inla;
  if (extension == ".mtx") return parse_adjacency_matrix;
  if (extension == ".graphml") return parse_graphml;
  if (extension == ".csv" || extension == ".tsv" || extension == ".txt") return parse_edge_list;
  fail("{} is not a graph file. Give --graph a .gal, .gwt, .graph, .mtx, .graphml or .csv file.",
       path);
}

void name_from_table(ParsedGraph& graph, const std::string& encoding, Notes& notes) {
  const std::string path = graph.source + ".ids.csv";
  if (!std::filesystem::exists(path)) return;
  const std::vector<std::string> ids = parse_id_table(read_graph_text(path, notes, encoding), path);
  for (const std::string& id : ids) graph.node(id, 0);
  if (ids.size() != graph.declared || graph.names.size() != ids.size()) {
    fail("{} has {} distinct ids for the {} nodes of {}. Write both again, or remove it.", path,
         graph.names.size(), graph.declared, graph.source);
  }
}

void note_untidy_links(const ParsedGraph& graph, Notes& notes) {
  std::vector<std::pair<int, int>> links;
  std::size_t weightless = 0;
  for (std::size_t link = 0; link < graph.links.size(); ++link) {
    const auto [from, to] = graph.links[link];
    if (from == to) continue;
    if (!graph.weights.empty() && graph.weights[link].value == 0) {
      ++weightless;
      continue;
    }
    links.emplace_back(graph.both_ways ? from : std::min(from, to),
                       graph.both_ways ? to : std::max(from, to));
  }
  const std::size_t loops = graph.links.size() - links.size() - weightless;
  // Files mostly list their links nearly in order, which a merge sort is quick with.
  std::ranges::stable_sort(links);
  const std::size_t repeats = links.end() - std::unique(links.begin(), links.end());
  links.resize(links.size() - repeats);
  const std::size_t one_way = std::ranges::count_if(links, [&](auto link) {
    return graph.both_ways &&
           !std::ranges::binary_search(links, std::pair(link.second, link.first));
  });
  std::string done;
  const auto add = [&](bool happened, const std::string& what) {
    if (happened) done += (done.empty() ? "" : "; ") + what;
  };
  add(loops > 0, "dropped " + words::counted(loops, "self-loop"));
  add(repeats > 0, "merged " + words::counted(repeats, "repeated link"));
  add(one_way > 0, "made " + words::counted(one_way, "one-way link") + " mutual");
  add(weightless > 0, "dropped " + words::counted(weightless, "link") + " of weight 0");
  add(graph.weighted && graph.weights.empty(),
      "ignored the weights, so every link counts the same (--edge-weights file uses them)");
  if (!done.empty()) notes.notices.push_back(fmt::format("In {}: {}.", graph.source, done));
}

bool is_plain_number(const std::string& name) {
  return words::all_digits(name) && name.size() < 10 && (name[0] != '0' || name.size() == 1);
}

/// A GWT file has no line for an island, but record numbers show which are left out.
void add_unlisted_records(ParsedGraph& graph) {
  if (!std::ranges::all_of(graph.names, is_plain_number)) return;
  const int first = std::ranges::count(graph.names, "0") > 0 ? 0 : 1;
  const auto in_range = [&](const std::string& name) {
    return std::stoi(name) < first + graph.declared;
  };
  if (!std::ranges::all_of(graph.names, in_range)) return;
  for (int record = 0; record < graph.declared; ++record)
    graph.node(std::to_string(first + record), 0);
}

/// Where a file does not list its nodes, numbers go in their natural order.
void sort_numbered_nodes(ParsedGraph& graph) {
  if (!std::ranges::all_of(graph.names, words::all_digits)) return;
  std::vector<int> order(graph.names.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int node) {
    return std::pair(graph.names[node].size(), std::string_view(graph.names[node]));
  });
  std::vector<int> position(order.size());
  std::vector<std::string> names;
  for (const int node : order) {
    position[node] = static_cast<int>(names.size());
    names.push_back(std::move(graph.names[node]));
  }
  graph.names = std::move(names);
  for (Edge& link : graph.links) link = {position[link.from], position[link.to]};
}

/// With no list of nodes to check against, a misspelt number would quietly become a new node.
void mend_numbered_nodes(ParsedGraph& graph, Notes& notes) {
  if (std::ranges::all_of(graph.names, words::all_digits)) return;
  const std::unordered_set<std::string> spelled(graph.names.begin(), graph.names.end());
  ParsedGraph mended;
  std::vector<int> position;
  std::vector<std::string> merged;
  std::vector<std::string> not_numbers;
  for (std::size_t node = 0; node < graph.names.size(); ++node) {
    std::string name = graph.names[node];
    if (!study::spells_number(name)) {
      not_numbers.push_back(name);
    } else if (!words::all_digits(name) && spelled.contains(study::loose_id(name)) &&
               words::all_digits(study::loose_id(name))) {
      merged.push_back(name);
      name = study::loose_id(name);
    }
    position.push_back(mended.node(name, graph.lines[node]));
  }
  if (!not_numbers.empty() && 4 * not_numbers.size() <= graph.names.size()) {
    notes.warnings.push_back(fmt::format("The ids in {} are numbers, except {}. Check those lines.",
                                         graph.source, words::listed(not_numbers)));
  }
  if (merged.empty()) return;
  notes.notices.push_back(fmt::format("In {}, took {} for the same ids written as plain digits.",
                                      graph.source, words::listed(merged)));
  for (const auto [from, to] : graph.links) mended.links.push_back({position[from], position[to]});
  mended.weights = std::move(graph.weights);
  mended.source = graph.source;
  mended.declared = graph.declared;
  mended.id_name = graph.id_name;
  graph = std::move(mended);
}

void add_islands(ParsedGraph& graph, const std::vector<std::string>& ids) {
  if (ids.empty()) return;
  const study::IdIndex known(graph.names);
  for (const std::string& id : ids) {
    const std::string_view name = words::trimmed(id);
    if (!name.empty() && known.find(name).position == study::IdIndex::none) graph.node(name, 0);
  }
}

}  // namespace

ParsedGraph parse_graph_file(const std::string& path, const std::string& encoding, Notes& notes,
                             const KnownId& is_known, LinkWeights weights) {
  const GraphParser parse = parser_for(path);
  ParsedGraph graph = parse(read_graph_text(path, notes, encoding), path, weights);
  graph.only_numbered = parse == parse_inla || parse == parse_adjacency_matrix;
  if (graph.only_numbered) name_from_table(graph, encoding, notes);
  graph.only_numbered &= graph.names.empty();
  graph.lists_nodes = parse != parse_gwt && parse != parse_edge_list;
  drop_unfamiliar_header(graph, is_known, notes);
  note_untidy_links(graph, notes);
  return graph;
}

NamedGraph read_graph(const std::string& path, const std::string& encoding, Notes& notes,
                      const std::vector<std::string>& more_ids, LinkWeights weights) {
  const KnownId in_table = [&](const std::string& id) {
    return study::IdIndex(more_ids).find(id).position != study::IdIndex::none;
  };
  ParsedGraph graph =
      parse_graph_file(path, encoding, notes, more_ids.empty() ? nullptr : in_table, weights);
  if (graph.only_numbered) {
    for (int node = 1; node <= graph.declared; ++node) graph.names.push_back(std::to_string(node));
  } else if (!graph.lists_nodes) {
    mend_numbered_nodes(graph, notes);
    if (graph.declared >= 0 && graph.names.size() > graph.declared) {
      fail("{}, line {}: the id {} is one more than the {} of the header.", path,
           graph.lines[graph.declared], words::shown(graph.names[graph.declared]), graph.declared);
    }
    if (graph.declared < 0 || graph.names.size() < graph.declared) add_islands(graph, more_ids);
    if (graph.declared > std::ssize(graph.names)) add_unlisted_records(graph);
    if (graph.declared > std::ssize(graph.names)) {
      notes.warnings.push_back(
          fmt::format("{} counts {} nodes but names only {}; the islands are left out.", path,
                      graph.declared, graph.names.size()));
    }
    sort_numbered_nodes(graph);
  }
  if (graph.names.empty()) fail("{} has no links, so it names no nodes.", path);
  const int nodes = static_cast<int>(graph.names.size());
  return {graph.take_graph(nodes), std::move(graph.names), graph.id_name};
}

}  // namespace gsom::io
