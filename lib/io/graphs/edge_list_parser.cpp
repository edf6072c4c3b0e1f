#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <utility>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/graphs/graph_parsers.hpp"
#include "io/tables/layout/records.hpp"
#include "study/cells/plain_decimals.hpp"

namespace gsom::io {
namespace {

struct EdgeColumns {
  int first_row = 0;
  std::size_t from = 0;
  std::size_t to = 1;
  std::optional<std::size_t> weight;
};

/// Undoes the apostrophe that keeps a spreadsheet from running a cell.
std::string_view id_in_cell(std::string_view cell) {
  cell = words::trimmed(cell);
  const bool guarded = cell.size() > 1 && cell[0] == '\'' &&
                       std::string_view("=+-@").find(cell[1]) != std::string_view::npos;
  return cell.substr(guarded ? 1 : 0);
}

std::optional<EdgeColumns> named_edge_columns(const Records& records) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 12> usual{
      {{"from", "to"},
       {"source", "target"},
       {"focal", "neighbor"},
       {"focal", "neighbour"},
       {"id", "neighbor"},
       {"id", "neighbour"},
       {"origin", "destination"},
       {"src", "dst"},
       {"from id", "to id"},
       {"id1", "id2"},
       {"node1", "node2"},
       {"src id", "nbr id"}}};
  for (int row = 0; row < std::min(records.rows(), 100); ++row) {
    std::vector<std::string> names;
    for (const std::string& cell : records[row]) names.push_back(words::folded(cell));
    const auto column = [&](std::string_view name) -> std::optional<std::size_t> {
      const auto found = std::ranges::find(names, name);
      return found == names.end() ? std::nullopt : std::optional(found - names.begin());
    };
    for (const auto& [from_name, to_name] : usual) {
      const auto from = column(from_name);
      const auto to = column(to_name);
      if (from && to) return EdgeColumns{row + 1, *from, *to, column("weight")};
    }
  }
  return std::nullopt;
}

EdgeColumns edge_columns(const Records& records) {
  if (const auto named = named_edge_columns(records)) return *named;
  const auto first = records[0];
  if (first.size() < 2 || first.size() > 3 || words::trimmed(first[0]).empty()) {
    fail("{}, line {}: an edge list needs columns named from and to.", records.source(),
         records.number(0));
  }
  const auto numeric = [](std::span<const std::string> row) {
    return row.size() > 1 && study::spells_number(row[0]) && study::spells_number(row[1]);
  };
  const auto weighted = [](std::span<const std::string> row) {
    return row.size() > 2 && study::spells_number(row[2]);
  };
  const bool names_weight =
      first.size() == 3 && !words::trimmed(first[2]).empty() && !weighted(first);
  const bool header = records.rows() > 1 && !study::spells_number(first[0]) &&
                      !study::spells_number(first[1]) &&
                      (numeric(records[1]) || (names_weight && weighted(records[1])));
  return {header ? 1 : 0, 0, 1, 2};
}

/// "Ab-12" gives "Aa-00".
std::string pattern_of_id(std::string id) {
  for (char& c : id) {
    if (words::is_digit(c)) c = '0';
    if (words::is_letter(c)) c = c < 'a' ? 'A' : 'a';
  }
  return id;
}

/// The links that do not touch the first `count` nodes.
ParsedGraph without_first_nodes(const ParsedGraph& graph, int count) {
  ParsedGraph rest;
  rest.source = graph.source;
  rest.both_ways = graph.both_ways;
  rest.weighted = graph.weighted;
  rest.lists_nodes = graph.lists_nodes;
  for (std::size_t node = count; node < graph.names.size(); ++node)
    rest.node(graph.names[node], graph.lines[node]);
  for (std::size_t link = 0; link < graph.links.size(); ++link) {
    const auto [from, to] = graph.links[link];
    if (std::min(from, to) < count) continue;
    rest.links.push_back({from - count, to - count});
    if (!graph.weights.empty()) rest.weights.push_back(graph.weights[link]);
  }
  return rest;
}

/// The column named weight, or the third if there is no header.
std::size_t weight_column(const Records& records, const EdgeColumns& columns,
                          const ParsedGraph& graph) {
  const auto first = records[std::max(columns.first_row - 1, 0)];
  if (!columns.weight || *columns.weight >= first.size() ||
      (columns.first_row > 0 && words::folded(first[*columns.weight]) != "weight")) {
    graph.fail_for_no_weights("no column is named weight");
  }
  return *columns.weight;
}

study::DecimalMark decimal_mark_in(const Records& records, int first_row, std::size_t column) {
  std::vector<std::string_view> cells;
  for (int row = first_row; row < records.rows(); ++row) {
    if (column < records[row].size()) cells.emplace_back(records[row][column]);
  }
  return study::plain_decimal_mark(cells, records.separator());
}

}  // namespace

ParsedGraph parse_edge_list(std::string_view text, const std::string& source, LinkWeights weights) {
  const Records records = split_delimited(text, source, {});
  if (records.rows() == 0) fail("{} is empty. An edge list has columns from and to.", source);
  const EdgeColumns columns = edge_columns(records);
  ParsedGraph graph;
  graph.source = source;
  graph.both_ways = false;
  graph.headerless = columns.first_row == 0;
  const bool weigh = weights == LinkWeights::read;
  const std::size_t weight = weigh ? weight_column(records, columns, graph) : 0;
  const study::DecimalMark mark =
      weigh ? decimal_mark_in(records, columns.first_row, weight) : study::DecimalMark::point;
  for (int row = columns.first_row; row < records.rows(); ++row) {
    const auto cell = [&](std::size_t column) {
      return column < records[row].size() ? id_in_cell(records[row][column]) : "";
    };
    const bool header_again =
        columns.first_row > 0 && std::ranges::equal(records[row], records[columns.first_row - 1]);
    if (header_again || cell(0).starts_with("# ")) continue;
    const int line = records.number(row);
    if (cell(columns.from).empty() || cell(columns.to).empty()) {
      fail("{}, line {}: a link needs two ids. Complete the line or remove it.", source, line);
    }
    const Edge link{graph.node(cell(columns.from), line), graph.node(cell(columns.to), line)};
    graph.links.push_back(link);
    if (weigh) {
      // A link from a node to itself only names the node, and needs no weight.
      const std::string_view given =
          link.from == link.to && cell(weight).empty() ? "0" : cell(weight);
      graph.weigh_link(study::parse_spelled_number(given, mark), given, line);
    } else if (columns.weight && link.from != link.to && !cell(*columns.weight).empty()) {
      graph.weighted |=
          study::parse_spelled_number(cell(*columns.weight), study::DecimalMark::point) != 1;
    }
  }
  return graph;
}

void drop_unfamiliar_header(ParsedGraph& graph, const KnownId& is_known, Notes& notes) {
  if (!graph.headerless || graph.links.empty()) return;
  const Edge first = graph.links[0];
  const int count = first.to + 1;
  const std::vector<std::string> cells(graph.names.begin(), graph.names.begin() + count);
  const auto others = std::span(graph.names).subspan(count);
  const auto reuses_a_cell = [&](Edge link) {
    return std::min(link.from, link.to) < count && (link.from != first.from || link.to != first.to);
  };
  if (others.empty() || std::ranges::any_of(cells, study::spells_number) ||
      std::ranges::any_of(graph.links, reuses_a_cell) ||
      (is_known && std::ranges::any_of(cells, is_known))) {
    return;
  }
  const auto looks_like_an_id = [&](const std::string& cell) {
    return std::ranges::find(others, pattern_of_id(cell), pattern_of_id) != others.end();
  };
  const bool header = is_known || !std::ranges::all_of(cells, looks_like_an_id);
  // With no ids to check against, either reading is a guess.
  (is_known ? notes.notices : notes.warnings)
      .push_back(fmt::format(
          "{}, line {}: took {}, which no other link names, for {}. To settle it, head the columns "
          "from and to.",
          graph.source, graph.lines[0], words::listed(cells), header ? "a header" : "ids"));
  if (header) graph = without_first_nodes(graph, count);
}

std::vector<std::string> parse_id_table(std::string_view text, const std::string& source) {
  const Records records = split_delimited(text, source, {});
  std::vector<std::string> ids;
  for (int row = 1; row < records.rows(); ++row) {
    if (records[row].size() != 2 || words::trimmed(records[row][0]) != std::to_string(row)) {
      fail("{}, line {}: expected '{},ID'.", source, records.number(row), row);
    }
    ids.emplace_back(id_in_cell(records[row][1]));
  }
  return ids;
}

}  // namespace gsom::io
