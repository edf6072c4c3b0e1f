#include <cpl_minixml.h>

#include <algorithm>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/gdal/gdal_support.hpp"
#include "io/graphs/graph_parsers.hpp"
#include "study/cells/numbers.hpp"

namespace gsom::io {
namespace {

std::vector<const CPLXMLNode*> elements_called(const CPLXMLNode* first, std::string_view name) {
  std::vector<const CPLXMLNode*> found;
  for (const CPLXMLNode* node = first; node != nullptr; node = node->psNext) {
    const std::string_view tag = node->pszValue;
    if (node->eType == CXT_Element && tag.substr(tag.find(':') + 1) == name) found.push_back(node);
  }
  return found;
}

/// The line of each <edge> tag, which GDAL's parser does not keep.
std::vector<int> lines_of_edges(std::string_view text) {
  std::vector<int> lines;
  int line = 1;
  for (std::size_t counted = 0, at = 0; (at = text.find('<', at)) != std::string_view::npos; ++at) {
    const std::string_view rest = text.substr(at + 1);
    if (rest.starts_with("!--") || rest.starts_with("![CDATA[")) {
      at = std::min(text.find(rest[1] == '-' ? "-->" : "]]>", at), text.size());
      continue;
    }
    const std::string_view tag = rest.substr(0, rest.find_first_of(" \t\r\n/>"));
    if (tag.substr(tag.find(':') + 1) != "edge") continue;
    line += static_cast<int>(std::count(text.begin() + counted, text.begin() + at, '\n'));
    counted = at;
    lines.push_back(line);
  }
  return lines;
}

/// The edges' attribute named weight. NetworkX declares it once for each type of number.
class WeightAttribute {
 public:
  explicit WeightAttribute(const CPLXMLNode& root) {
    for (const CPLXMLNode* key : elements_called(root.psChild, "key")) {
      const std::string_view domain = CPLGetXMLValue(key, "for", "all");
      const char* id = CPLGetXMLValue(key, "id", "");
      if ((domain != "edge" && domain != "all") || words::lower(name_of(*key, id)) != "weight")
        continue;
      keys_.emplace_back(id);
      for (const CPLXMLNode* given : elements_called(key->psChild, "default"))
        default_ = CPLGetXMLValue(given, nullptr, "");
    }
  }

  bool declared() const { return !keys_.empty(); }

  std::string_view text_of(const CPLXMLNode& edge) const {
    for (const CPLXMLNode* data : elements_called(edge.psChild, "data")) {
      if (std::ranges::count(keys_, CPLGetXMLValue(data, "key", "")) > 0)
        return words::trimmed(CPLGetXMLValue(data, nullptr, ""));
    }
    return words::trimmed(default_);
  }

 private:
  /// CPLGetXMLValue() would take the dot in "attr.name" for a step in a path.
  static const char* name_of(const CPLXMLNode& key, const char* otherwise) {
    for (const CPLXMLNode* part = key.psChild; part != nullptr; part = part->psNext) {
      if (part->eType == CXT_Attribute && std::string_view(part->pszValue) == "attr.name")
        return CPLGetXMLValue(part, nullptr, "");
    }
    return otherwise;
  }

  std::vector<std::string_view> keys_;
  std::string_view default_;
};

}  // namespace

ParsedGraph parse_graphml(std::string_view text, const std::string& source, LinkWeights weights) {
  const GdalMessages messages;
  const CPLXMLTreeCloser document(CPLParseXMLString(std::string(text).c_str()));
  if (!document)
    fail("{} is not XML. {}.", source, messages.error.empty() ? "It is empty" : messages.error);
  const auto roots = elements_called(document.get(), "graphml");
  const auto graphs = elements_called(roots.empty() ? nullptr : roots[0]->psChild, "graph");
  if (graphs.size() != 1) fail("{} has {} <graph> elements, not one.", source, graphs.size());
  const CPLXMLNode* members = graphs[0]->psChild;
  if (!elements_called(members, "hyperedge").empty())
    fail("{} has hyperedges. Give plain edges.", source);

  ParsedGraph graph;
  graph.source = source;
  graph.both_ways = std::string_view(CPLGetXMLValue(graphs[0], "edgedefault", "")) == "directed";
  for (const CPLXMLNode* node : elements_called(members, "node")) {
    const std::string_view id = CPLGetXMLValue(node, "id", "");
    const int expected = static_cast<int>(graph.names.size());
    if (id.empty() || graph.node(id, 0) != expected) {
      fail("{}, node {}: the id {} is blank or repeated.", source, expected + 1, words::shown(id));
    }
    if (!elements_called(node->psChild, "graph").empty()) {
      fail("{}, node {}: it holds a graph of its own. Flatten the groups.", source, expected + 1);
    }
  }
  graph.declared = static_cast<int>(graph.names.size());
  const std::vector<const CPLXMLNode*> edges = elements_called(members, "edge");
  const WeightAttribute weight(*roots[0]);
  std::vector<int> lines;
  if (weights == LinkWeights::read) {
    if (!weight.declared()) graph.fail_for_no_weights("its edges have no attribute named weight");
    lines = lines_of_edges(text);
    lines.resize(edges.size());
  }
  for (const CPLXMLNode* edge : edges) {
    const auto end = [&](const char* attribute) {
      const std::string_view id = CPLGetXMLValue(edge, attribute, "");
      const int node = graph.node(id, 0);
      if (node >= graph.declared) {
        fail("{}, edge {}: there is no node {}.", source, graph.links.size() + 1, words::shown(id));
      }
      return node;
    };
    graph.links.push_back({end("source"), end("target")});
    if (!weight.declared()) continue;
    const std::string_view given = weight.text_of(*edge);
    const std::optional<double> value =
        study::parse_spelled_number(given, study::DecimalMark::point);
    graph.weighted |= value.value_or(1) != 1;
    if (!lines.empty()) graph.weigh_link(value, given, lines[graph.weights.size()]);
  }
  if (graph.names.empty()) fail("{} has no nodes.", source);
  return graph;
}

}  // namespace gsom::io
