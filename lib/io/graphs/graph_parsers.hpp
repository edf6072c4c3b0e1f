#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/notes.hpp"
#include "gsom/graph.hpp"
#include "io/graphs/link_weights.hpp"

namespace gsom::io {

struct LinkWeight {
  double value = 1;
  int line = 0;
};

/// What a graph file says, before its nodes are matched with anything.
struct ParsedGraph {
  std::string source;
  std::vector<std::string> names;
  std::vector<int> lines;           ///< Where each name first appears; 0 if that is unknown.
  std::vector<Edge> links;          ///< As they are listed.
  std::vector<LinkWeight> weights;  ///< One for each link, if they were asked for.
  int declared = -1;                ///< The number of nodes, if the file states it.
  std::string id_name;              ///< The column that the header says the names are from.
  bool both_ways = true;            ///< Whether the format lists each link from both ends.
  bool weighted = false;            ///< Whether some link has a value other than 1.
  bool lists_nodes = true;          ///< False if it has only links, and so cannot name an island.
  bool only_numbered = false;       ///< If so, there are no names.
  bool headerless = false;          ///< An edge list in which no header was recognised.

  /// The position of `name` in `names`, where it is added if it is new.
  int node(std::string_view name, int line);
  /// Gives the last link its weight. Throws InputError, quoting `text`, if that is not a number or
  /// is negative.
  void weigh_link(std::optional<double> value, std::string_view text, int line);
  /// Throws InputError: weights were asked for, but there are none, for this reason.
  [[noreturn]] void fail_for_no_weights(std::string_view reason) const;
  /// The graph of the links, once they refer to its nodes; it takes them. Throws InputError if two
  /// lines give a link different weights.
  Graph take_graph(int nodes);

 private:
  /// A hash table of positions in `names`. It is flat, since std::unordered_map allocates for each.
  struct Slot {
    std::uint32_t hash = 0;
    int position = -1;
  };
  Slot& slot_for(std::string_view name, std::uint32_t hash);

  std::vector<Slot> slots_;
};

// Each takes UTF-8 text, and throws InputError with `source` and the line.
ParsedGraph parse_gal(std::string_view text, const std::string& source, LinkWeights weights);
ParsedGraph parse_gwt(std::string_view text, const std::string& source, LinkWeights weights);
ParsedGraph parse_inla(std::string_view text, const std::string& source, LinkWeights weights);
ParsedGraph parse_adjacency_matrix(std::string_view text, const std::string& source,
                                   LinkWeights weights);
ParsedGraph parse_graphml(std::string_view text, const std::string& source, LinkWeights weights);
ParsedGraph parse_edge_list(std::string_view text, const std::string& source, LinkWeights weights);

/// Whether the map or the table has this id. Empty if there is neither.
using KnownId = std::function<bool(const std::string&)>;

/// Removes the first link of a headerless edge list if it is a header after all.
void drop_unfamiliar_header(ParsedGraph& graph, const KnownId& is_known, Notes& notes);

/// The ids in the table that is written beside a format that only numbers its nodes.
std::vector<std::string> parse_id_table(std::string_view text, const std::string& source);

/// Parses a file by its extension, with its table of ids if it has one, and notes what will be
/// tidied.
ParsedGraph parse_graph_file(const std::string& path, const std::string& encoding, Notes& notes,
                             const KnownId& is_known = {},
                             LinkWeights weights = LinkWeights::ignore);

}  // namespace gsom::io
