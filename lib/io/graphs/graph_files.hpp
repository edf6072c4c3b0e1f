#pragma once

#include <string>
#include <vector>

#include "base/notes.hpp"
#include "gsom/graph.hpp"
#include "io/files/outputs.hpp"
#include "io/graphs/link_weights.hpp"

namespace gsom::io {

/// What a GAL or GWT header has in place of a column, when the ids are row numbers.
inline constexpr std::string_view row_number_name = "row_number";

struct NamedGraph {
  Graph graph;
  std::vector<std::string> ids;
  std::string id_name;  ///< The column that the ids came from, if known.
};

/// Whether `path` ends in .gal, .gwt, .graph, .mtx, .graphml or .csv.
bool is_graph_format(const std::string& path);

/// Reads a graph on the nodes that the file names. Formats that only number their nodes take ids
/// from the table that write_graph() leaves beside them, or else count from 1. An edge list
/// cannot name an island, so those of `more_ids` that it lacks become islands.
NamedGraph read_graph(const std::string& path, const std::string& encoding, Notes& notes,
                      const std::vector<std::string>& more_ids = {},
                      LinkWeights weights = LinkWeights::ignore);

struct Map;

/// Reads a graph on a map's areas. Its nodes may be the map's ids, record numbers or the values
/// of another of its columns. Throws InputError, with the line, for a node that is none of these.
Graph read_graph_on_map(const std::string& path, const std::string& encoding, const Map& map,
                        Notes& notes, LinkWeights weights = LinkWeights::ignore);

/// .graph and .mtx files get a table of ids beside them: x.graph has x.graph.ids.csv. Warns if
/// the graph has weights that the format cannot hold.
void write_graph(Outputs& outputs, const std::string& path, const NamedGraph& graph,
                 const std::string& layer, Notes& notes);

/// CSV tables of the nodes and of the edges. `counter` heads a first column that counts from 1; an
/// edge table has none if it is empty. A weighted graph's edges have a column `weight`.
void write_id_table(OutputFile& file, const std::string& counter,
                    const std::vector<std::string>& ids);
void write_edge_table(OutputFile& file, const std::string& counter, const NamedGraph& named);

}  // namespace gsom::io
