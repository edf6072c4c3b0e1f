#include "jobs/info/file_contents.hpp"

#include <fmt/core.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <filesystem>

#include "base/words.hpp"
#include "graph/linking.hpp"
#include "gsom/error.hpp"
#include "io/graphs/graph_files.hpp"
#include "io/maps/layer_details.hpp"
#include "io/maps/reading/attributes.hpp"
#include "io/maps/reading/table_layer.hpp"
#include "io/maps/writing/write_map.hpp"
#include "io/tables/read_table.hpp"
#include "jobs/info/column_summaries.hpp"

namespace gsom::jobs {
namespace {

std::string describe_crs(const io::Map& map) {
  const OGRSpatialReference* crs = map.details->crs.get();
  if (crs == nullptr) return "none";
  std::string text = crs->GetName() != nullptr ? crs->GetName() : "unnamed";
  if (const char* code = crs->GetAuthorityCode(nullptr))
    text += fmt::format(" ({}:{})", crs->GetAuthorityName(nullptr), code);
  const char* unit = "degree";
  if (!map.shapes.degrees) {
    crs->GetLinearUnits(&unit);
  } else if (io::measurable_shapes(map).get() != &map.shapes) {
    crs->GetAngularUnits(&unit);
  }
  return fmt::format("{}; unit: {}", text, unit);
}

class ContentsReader {
 public:
  ContentsReader(const std::string& path, const io::MapOptions& map_options,
                 const io::TableOptions& format)
      : path_(path), map_options_(map_options), format_(format) {}

  FileContents read() && {
    if (io::is_graph_format(path_) && io::extension_of(path_) != ".csv") {
      add_graph();
    } else if (!add_layers_with_shapes()) {
      add_tables();
    }
    return std::move(contents_);
  }

 private:
  void add_graph() {
    Notes notes;
    const io::NamedGraph named = io::read_graph(path_, format_.encoding, notes);
    contents_.lines.push_back(fmt::format("{}: a graph of {}, {} and {}", path_,
                                          words::counted(named.graph.nodes(), "node"),
                                          words::counted(named.graph.edges().size(), "edge"),
                                          words::counted(named.graph.components(), "component")));
    contents_.lines.push_back("  Ids: " + words::listed(named.ids));
    end_part(notes);
  }

  /// A web service's answer may name a kind of shape, and have none.
  bool add_layers_with_shapes() {
    try {
      return add_layers();
    } catch (const InputError& error) {
      const bool shapeless =
          std::string_view(error.what()).find("has no polygons") != std::string_view::npos;
      if (!shapeless || !contents_.parts.empty()) throw;
      return false;
    }
  }

  /// False if the file has no layer of areas or points.
  bool add_layers() {
    if (std::error_code ignored; std::filesystem::is_other(path_, ignored))
      return false;  // A pipe is read once.
    Notes unsaid;    // Reading the map says them again.
    std::vector<io::LayerCandidate> layers;
    try {
      layers = io::list_layers(path_, map_options_.encoding, unsaid);
    } catch (const InputError&) {
      if (io::is_map_format(path_) && io::extension_of(path_) != ".json") throw;
    }
    const bool has_polygons = std::ranges::any_of(layers, &io::LayerCandidate::polygons);
    const auto is_map = has_polygons ? &io::LayerCandidate::polygons : &io::LayerCandidate::points;
    const auto maps = std::ranges::count_if(layers, is_map);
    if (maps == 0 || io::extension_of(path_) == ".dbf") return false;
    if (!map_options_.layer.empty()) {
      add_map(map_options_.layer);
      return true;
    }
    for (const io::LayerCandidate& layer : layers) {
      const auto is_namesake = [&](const auto& other) {
        return other.open.name == layer.open.name;
      };
      const std::string name =
          std::ranges::count_if(layers, is_namesake) > 1 ? layer.full_name : layer.open.name;
      if (layer.*is_map) {
        add_map(maps > 1 ? name : "");
        continue;
      }
      Notes notes;
      study::Table table =
          io::read_attributes(io::open_candidate(layer, path_, notes), path_, map_options_.encoding,
                              notes, [](OGRFeatureUniquePtr) {});
      add_table({path_, name, std::move(table)}, notes);
    }
    return true;
  }

  void add_map(const std::string& layer) {
    Notes notes;
    io::MapOptions options = map_options_;
    options.layer = layer;
    io::Map map = io::read_map(path_, options, notes);
    const auto shapeless = std::ranges::count_if(map.shapes.areas, &Shape::empty);
    contents_.lines.push_back(
        fmt::format("{}, layer {}: a map of {}{}", path_, words::shown(map.layer),
                    words::counted(map.features(), holds_points(map.shapes) ? "point" : "feature"),
                    shapeless > 0 ? fmt::format(", {} with no polygon", shapeless) : ""));
    contents_.lines.push_back("  CRS: " + describe_crs(map));
    if (!map.feature_ids.cells.empty())
      map.attributes.columns.push_back(std::move(map.feature_ids));
    add_part({path_, layer, std::move(map.attributes), true}, notes);
  }

  void add_tables() {
    std::vector<io::TablePart> parts = io::read_all_tables(path_, format_);
    for (io::TablePart& part : parts) {
      if (parts.size() == 1 && std::ranges::any_of(part.table.columns, io::holds_polygons))
        return add_map("");
      const std::string path = part.table.source;
      add_table({path, part.name, std::move(part.table), false, part.is_start}, part.notes);
    }
  }

  void add_table(FilePart part, const Notes& notes) {
    const char separator = part.table.separator;
    contents_.lines.push_back(
        fmt::format("{}{}: {} {} and {}{}", part.path,
                    part.name.empty() ? "" : ", sheet " + words::shown(part.name),
                    part.is_start ? "a long table, here its first" : "a table of",
                    words::counted(part.table.rows(), "row"),
                    words::counted(part.table.columns.size(), "column"),
                    separator == 0      ? ""
                    : separator == '\t' ? ", separated by tabs"
                                        : fmt::format(", separated by '{}'", separator)));
    add_part(std::move(part), notes);
  }

  void add_part(FilePart part, const Notes& notes) {
    for (std::string& line : summarise_columns(part.table, format_))
      contents_.lines.push_back(std::move(line));
    contents_.parts.push_back(std::move(part));
    end_part(notes);
  }

  void end_part(const Notes& notes) {
    for (const std::string& notice : notes.notices) contents_.lines.push_back("  Note: " + notice);
    for (const std::string& warning : notes.warnings)
      contents_.lines.push_back("  Warning: " + warning);
    contents_.lines.emplace_back();
  }

  const std::string& path_;
  const io::MapOptions& map_options_;
  const io::TableOptions& format_;
  FileContents contents_;
};

}  // namespace

FileContents read_contents(const std::string& path, const io::MapOptions& map_options,
                           const io::TableOptions& format) {
  return ContentsReader(path, map_options, format).read();
}

}  // namespace gsom::jobs
