// The parsers of graph files, matrices, GeoJSON ids and shapefile indexes. The first byte picks.
//
// Sources: lib/io/graphs/*_parser*.cpp lib/io/tables/delimited/delimited.cpp

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>

#include "gsom/error.hpp"
#include "io/graphs/graph_parsers.hpp"
#include "io/maps/reading/geojson_ids.hpp"
#include "io/maps/reading/shapefile_copy.hpp"

namespace {

using namespace gsom::io;

void check_links(const ParsedGraph& graph) {
  const auto nodes = graph.names.empty() ? graph.declared : std::ssize(graph.names);
  for (const auto [from, to] : graph.links) {
    if (std::min(from, to) < 0 || std::max(from, to) >= nodes) std::abort();
  }
}

void copy_as_shapefile(std::string_view bytes) {
  MemoryFolder original;
  MemoryFolder copy;
  Notes notes;
  original.adopt("a.shp", std::string(bytes));
  original.adopt("a.shx", std::string(bytes.substr(bytes.size() / 2)));
  original.adopt("a.dbf", std::string(bytes.substr(bytes.size() * 3 / 4)));
  copy_shapefile(original.path("a.shp"), "a.shp", copy, notes);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::array parsers{parse_gal,     parse_gwt,      parse_inla, parse_adjacency_matrix,
                               parse_graphml, parse_edge_list};
  if (size == 0) return 0;
  const std::size_t choice = (data[0] - std::size_t{'0'}) % 9;
  const std::string_view text(reinterpret_cast<const char*>(data) + 1, size - 1);
  try {
    if (choice < parsers.size()) {
      check_links(parsers[choice](text, "file", LinkWeights::ignore));
      const ParsedGraph weighed = parsers[choice](text, "file", LinkWeights::read);
      if (weighed.weights.size() != weighed.links.size()) std::abort();
    }
    if (choice == 6) parse_id_table(text, "file");
    if (choice == 7) scan_feature_ids(text, "file");
    if (choice == 8) copy_as_shapefile(text);
  } catch (const gsom::InputError&) {
    return 0;
  }
  return 0;
}
