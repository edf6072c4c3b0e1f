#include <algorithm>
#include <unordered_set>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "graph/weights.hpp"
#include "io/graphs/graph_files.hpp"
#include "io/tables/delimited/write_csv.hpp"

namespace gsom::io {
namespace {

std::string as_one_word(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c <= ' '; }, '_');
  return words::replaced(text, "\u00A0", "_");
}

/// GAL and GWT files are split at white space, and have no quoting.
std::vector<std::string> one_word_ids(const std::vector<std::string>& ids, const std::string& path,
                                      Notes& notes) {
  std::vector<std::string> changed(ids.size());
  std::ranges::transform(ids, changed.begin(), as_one_word);
  if (changed == ids) return changed;
  std::unordered_set<std::string_view> seen;
  for (const std::string& id : changed) {
    if (seen.insert(id).second) continue;
    fail("{} cannot hold spaces, and without them two ids are {}. Choose another --id.", path,
         words::shown(id));
  }
  notes.warnings.push_back(
      fmt::format("{} cannot hold spaces, so its ids have underscores for them.", path));
  return changed;
}

void write_geoda(OutputFile& file, const NamedGraph& named, const std::string& layer,
                 Notes& notes) {
  const std::vector<std::string> ids = one_word_ids(named.ids, file.path(), notes);
  const bool gal = extension_of(file.path()) == ".gal";
  file.write(fmt::format(
      "0 {} {} {}\n", ids.size(), layer.empty() ? "layer" : as_one_word(layer),
      named.id_name.empty() ? std::string(row_number_name) : as_one_word(named.id_name)));
  for (int node = 0; node < named.graph.nodes(); ++node) {
    std::string lines;
    for (const int other : named.graph.neighbours(node)) {
      lines += gal ? (lines.empty() ? "" : " ") + ids[other]
                   : fmt::format("{} {} {}\n", ids[node], ids[other],
                                 weight_between(named.graph, node, other));
    }
    file.write(
        gal ? fmt::format("{} {}\n{}\n", ids[node], named.graph.neighbours(node).size(), lines)
            : lines);
  }
}

void write_inla(OutputFile& file, const Graph& graph) {
  file.write(fmt::format("{}\n", graph.nodes()));
  for (int node = 0; node < graph.nodes(); ++node) {
    file.write(fmt::format("{} {}", node + 1, graph.neighbours(node).size()));
    for (const int other : graph.neighbours(node)) file.write(fmt::format(" {}", other + 1));
    file.write("\n");
  }
}

void write_adjacency_matrix(OutputFile& file, const Graph& graph) {
  file.write(fmt::format("%%MatrixMarket matrix coordinate real symmetric\n{0} {0} {1}\n",
                         graph.nodes(), graph.edges().size()));
  for (std::size_t edge = 0; const auto [from, to] : graph.edges())
    file.write(fmt::format("{} {} {}\n", to + 1, from + 1, graph.weight(edge++)));
}

std::string xml_attribute(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view("&<>\"\t\n\r").find(c) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(c));
    } else {
      escaped += static_cast<unsigned char>(c) < ' ' ? '_' : c;  // XML has no way to write these.
    }
  }
  return escaped;
}

void write_graphml(OutputFile& file, const NamedGraph& named) {
  file.write(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
  const std::vector<double>& weights = named.graph.weights();
  if (!weights.empty())
    file.write("  <key id=\"weight\" for=\"edge\" attr.name=\"weight\" attr.type=\"double\"/>\n");
  file.write("  <graph edgedefault=\"undirected\">\n");
  for (const std::string& id : named.ids)
    file.write(fmt::format("    <node id=\"{}\"/>\n", xml_attribute(id)));
  for (std::size_t edge = 0; const auto [from, to] : named.graph.edges()) {
    file.write(fmt::format("    <edge source=\"{}\" target=\"{}\"", xml_attribute(named.ids[from]),
                           xml_attribute(named.ids[to])));
    file.write(weights.empty()
                   ? "/>\n"
                   : fmt::format("><data key=\"weight\">{}</data></edge>\n", weights[edge++]));
  }
  file.write("  </graph>\n</graphml>\n");
}

}  // namespace

bool is_graph_format(const std::string& path) {
  const std::initializer_list<std::string_view> known{".gal", ".gwt",     ".graph",
                                                      ".mtx", ".graphml", ".csv"};
  return std::ranges::count(known, extension_of(path)) > 0;
}

void write_id_table(OutputFile& file, const std::string& counter,
                    const std::vector<std::string>& ids) {
  file.write(counter + ",id\n");
  for (std::size_t i = 0; i < ids.size(); ++i)
    file.write(fmt::format("{},{}\n", i + 1, csv_text_cell(ids[i])));
}

void write_edge_table(OutputFile& file, const std::string& counter, const NamedGraph& named) {
  const std::vector<double>& weights = named.graph.weights();
  if (!counter.empty()) file.write(counter + ",");
  file.write(weights.empty() ? "from,to\n" : "from,to,weight\n");
  for (std::size_t edge = 0; const auto [from, to] : named.graph.edges()) {
    if (!counter.empty()) file.write(fmt::format("{},", edge + 1));
    file.write(fmt::format("{},{}", csv_text_cell(named.ids[from]), csv_text_cell(named.ids[to])));
    file.write(weights.empty() ? "\n" : fmt::format(",{}\n", weights[edge]));
    ++edge;
  }
}

void write_graph(Outputs& outputs, const std::string& path, const NamedGraph& graph,
                 const std::string& layer, Notes& notes) {
  const std::string extension = extension_of(path);
  OutputFile& file = outputs.open(path);
  if (!graph.graph.weights().empty() && (extension == ".gal" || extension == ".graph")) {
    notes.warnings.push_back(fmt::format(
        "{} cannot hold weights, so it only lists the neighbours. A .gwt, .mtx, .graphml or .csv "
        "file keeps them.",
        path));
  }
  if (extension == ".gal" || extension == ".gwt") {
    write_geoda(file, graph, layer, notes);
  } else if (extension == ".graphml") {
    write_graphml(file, graph);
  } else if (extension == ".csv") {
    write_edge_table(file, "", graph);
  } else {
    extension == ".graph" ? write_inla(file, graph.graph)
                          : write_adjacency_matrix(file, graph.graph);
    write_id_table(outputs.open(path + ".ids.csv"), "index", graph.ids);
  }
}

}  // namespace gsom::io
