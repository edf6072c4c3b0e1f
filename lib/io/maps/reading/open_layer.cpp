#include "io/maps/reading/open_layer.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>
#include <exception>
#include <filesystem>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"
#include "io/files/file_format.hpp"
#include "io/files/outputs.hpp"
#include "io/gdal/gdal_drivers.hpp"
#include "io/maps/reading/geojson_ids.hpp"
#include "io/maps/reading/ogr_shapes.hpp"
#include "io/maps/reading/points.hpp"
#include "io/maps/reading/shapefile_copy.hpp"
#include "io/maps/reading/table_layer.hpp"
#include "io/text/decode.hpp"

namespace gsom::io {
namespace {

// clang-format off
/// What is looked for in an archive or a folder.
constexpr std::array<std::string_view, 14> map_extensions{
    ".shp", ".gpkg", ".geojson", ".json", ".topojson", ".fgb", ".gdb", ".tab", ".mif", ".kml",
    ".gml", ".sqlite", ".parquet", ".geoparquet"};
// clang-format on

/// The path under which GDAL sees into `path` as a folder; empty for a plain dataset.
std::string container_root(const std::string& path) {
  const std::string name = words::lower(path);
  if (std::filesystem::is_directory(path)) return extension_of(path) == ".gdb" ? "" : path;
  if (name.ends_with(".tar") || name.ends_with(".tar.gz") || name.ends_with(".tgz")) {
    return "/vsitar/" + path;
  }
  const bool zipped =
      std::filesystem::is_regular_file(path) && read_file_start(path, 4) == "PK\3\4";
  if (!zipped) return "";
  return name.ends_with(".zip") ? "/vsizip/" + path : "/vsizip/{" + path + "}";
}

std::vector<std::string> map_files_under(const std::string& root, bool recursive) {
  const CPLStringList names(recursive ? VSIReadDirRecursive(root.c_str())
                                      : VSIReadDir(root.c_str()));
  std::vector<std::string> found;
  for (int i = 0; i < names.size(); ++i) {
    std::filesystem::path name = names[i];
    if (!name.has_filename()) name = name.parent_path();
    // Not every archive lists its folders.
    if (name.filename() == "gdb") name = name.parent_path();
    const bool hidden = name.filename().string().starts_with('.');  // macOS adds ._NAME files.
    if (!hidden && std::ranges::count(map_extensions, extension_of(name)) > 0)
      found.push_back(name);
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

bool holds_json(const std::string& path) {
  if (std::filesystem::is_other(path)) return true;  // A pipe cannot be read twice.
  const std::string start = read_file_start(path, 256);
  const auto first =
      start.find_first_not_of(std::string_view("\xEF\xBB\xBF\xFE\xFF\x1E \t\r\n\0", 11));
  return first != std::string::npos && start[first] == '{';
}

/// The schema beside a GML file, unless it includes others, which may lie anywhere. Then it is a
/// path with no file, and GDAL tells the fields from the data.
std::string self_contained_schema(const OpenDataset& file, const std::string& path) {
  constexpr std::size_t most_bytes = 16 << 20;
  std::string schema = CPLResetExtension(path.c_str(), "xsd");
  VSIStatBufL status{};
  if (VSIStatL(schema.c_str(), &status) == 0 && status.st_size <= most_bytes) {
    const std::string text = words::lower(read_file_start(schema, status.st_size));
    if (text.find("<include") == text.npos && text.find(":include") == text.npos) return schema;
  }
  return file.folder.path("none.xsd");
}

void open_with_gdal(OpenDataset& file, const std::string& path, const std::string& source) {
  // A leading @ lets a driver ignore an option that it does not have.
  CPLStringList options;
  for (const char* option : {"@ENCODING=", "@DATE_AS_STRING=YES", "@ARRAY_AS_STRING=YES",
                             "@WRITE_GFS=NO", "@DOWNLOAD_SCHEMA=NO"}) {
    options.AddString(option);
  }
  // SQLite would otherwise make a journal beside the file. GDAL then opens it by a URI, in which it
  // leaves % unescaped.
  VSIStatBufL status{};
  if (path.find('%') == std::string::npos && VSIStatL((path + "-wal").c_str(), &status) != 0) {
    options.AddString("@IMMUTABLE=YES");
  }
  options.SetNameValue("@XSD", self_contained_schema(file, path).c_str());
  const GdalMessages messages;
  file.dataset.reset(GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY,
                                       map_drivers.data(), options.List()));
  file.changed_value = messages.changed_value;
  if (file.dataset) return;
  refuse_foreign_format(read_file_start(path, format_sample_bytes), source);
  if (!messages.error.empty()) fail("Cannot read {}: {}.", source, messages.error);
  fail(
      "{} is not a map that gsom reads. Give a shapefile, GeoJSON, TopoJSON, GeoPackage or "
      "FlatGeobuf file; ogr2ogr converts others.",
      source);
}

bool layer_has_polygons(OGRLayer& layer) {
  const OGRwkbGeometryType type = wkbFlatten(layer.GetGeomType());
  if (OGR_GT_IsSurface(type) || OGR_GT_IsSubClassOf(type, wkbMultiSurface)) return true;
  if (type != wkbUnknown && type != wkbGeometryCollection) return false;
  Shape shape;
  for (const auto& feature : layer) {
    if (const OGRGeometry* geometry = feature->GetGeometryRef()) append_polygons(*geometry, shape);
    if (!shape.empty()) break;
  }
  return !shape.empty();
}

bool layer_has_points(OGRLayer& layer) {
  const OGRwkbGeometryType type = wkbFlatten(layer.GetGeomType());
  if (type != wkbUnknown && type != wkbGeometryCollection)
    return type == wkbPoint || type == wkbMultiPoint;
  Shape shape;
  for (const auto& feature : layer) {
    if (const OGRGeometry* geometry = feature->GetGeometryRef()) append_points(*geometry, shape);
    if (!shape.empty()) break;
  }
  return !shape.empty();
}

void add_layers(const std::string& path, const std::string& name, const std::string& source,
                const std::string& encoding, std::vector<LayerCandidate>& found, Notes& notes) {
  const std::string stem = std::filesystem::path(name).stem();
  if (extension_of(path) == ".shp") {
    found.push_back({{{}, nullptr, stem},
                     path,
                     name,
                     shapefile_may_hold_polygons(path),
                     shapefile_holds_points(path)});
    return;
  }
  auto file = std::make_shared<OpenDataset>();
  if (holds_json(path)) {
    Notes guesses;  // JSON must be Unicode, so a guess at anything else deserves a warning.
    std::string text = decode_table_text(read_file_bytes(path, source, limits::map_bytes), encoding,
                                         source, guesses);
    notes.warnings.insert(notes.warnings.end(), guesses.notices.begin(), guesses.notices.end());
    file->json_ids = scan_feature_ids(text, source);
    file->paging = scan_json_paging(text);
    quote_long_json_integers(text);
    keep_feature_order(text);
    file->folder.adopt(stem + ".json", std::move(text));
    open_with_gdal(*file, file->folder.path(stem + ".json"), source);
  } else {
    open_with_gdal(*file, path, source);
  }
  for (OGRLayer* layer : file->dataset->GetLayers()) {
    found.push_back({{file, layer, layer->GetName()},
                     "",
                     name + ":" + layer->GetName(),
                     layer_has_polygons(*layer)});
    found.back().points = !found.back().polygons && layer_has_points(*layer);
  }
}

std::string main_file_of(const std::string& path, const std::string& source) {
  const std::string extension = extension_of(path);
  if (extension == ".gz") return "/vsigzip/" + path;
  if (extension != ".dbf" && extension != ".shx" && extension != ".prj") return path;
  std::string shp = find_sidecar(path, ".shp");
  if (shp.empty()) fail("{} holds no shapes, and there is no .shp file beside it.", source);
  return shp;
}

LayerCandidate choose_layer(std::vector<LayerCandidate> layers, const std::string& wanted,
                            const std::string& source, Notes& notes) {
  const bool has_polygons = std::ranges::any_of(layers, &LayerCandidate::polygons);
  const std::string_view kind = has_polygons ? "polygon" : "point";
  const auto usable = [&](const LayerCandidate& layer) {
    return layer.polygons || (layer.points && !(has_polygons && wanted.empty()));
  };
  std::vector<std::string> names;
  for (const LayerCandidate& layer : layers) {
    const auto namesake = [&](const auto& other) { return other.open.name == layer.open.name; };
    if (!usable(layer)) continue;
    names.push_back(std::ranges::count_if(layers, namesake) > 1 ? layer.full_name
                                                                : layer.open.name);
  }
  if (names.empty())
    fail("{} has no polygons or points. Give a layer of those, or a table with --coordinates X,Y.",
         source);
  const std::size_t total = layers.size();
  std::erase_if(layers, [&](const LayerCandidate& layer) {
    return !usable(layer) || !(wanted.empty() || EQUAL(wanted.c_str(), layer.open.name.c_str()) ||
                               wanted == layer.full_name);
  });
  if (layers.empty()) {
    fail("{} has no {} layer {}. Give --layer one of {}.", source, kind, words::shown(wanted),
         words::listed(names, 30));
  }
  if (layers.size() > 1) {
    fail("{} has several {} layers. Choose one with --layer: {}.", source, kind,
         words::listed(names, 30));
  }
  if (total > 1 && wanted.empty()) {
    notes.notices.push_back(
        fmt::format("Took {}, the only {} layer of {}.", words::shown(names[0]), kind, source));
  }
  return layers[0];
}

}  // namespace

std::vector<LayerCandidate> list_layers(const std::string& source, const std::string& encoding,
                                        Notes& notes) {
  start_gdal();
  if (std::error_code ignored; !std::filesystem::exists(source, ignored)) {
    fail("{} does not exist.", source);
  }
  // As an absolute path, GDAL cannot take the name for a connection string.
  std::string path = std::filesystem::absolute(source);
  while (path.size() > 1 && path.ends_with('/')) path.pop_back();
  std::vector<LayerCandidate> found;
  const std::string root = container_root(path);
  if (root.empty()) {
    add_layers(main_file_of(path, source), std::filesystem::path(path).filename(), source, encoding,
               found, notes);
    return found;
  }
  std::string first_failure;
  for (const std::string& name : map_files_under(root, root != path)) {
    try {
      add_layers(fmt::format("{}/{}", root, name), name, fmt::format("{} in {}", name, source),
                 encoding, found, notes);
    } catch (const InputError& error) {
      const std::string cause = Wording::of_command().say(error);
      if (extension_of(name) != ".json") notes.warnings.push_back(cause);
      if (first_failure.empty()) first_failure = cause;
    }
  }
  if (found.empty() && !first_failure.empty()) throw InputError(first_failure);
  if (found.empty()) fail("{} holds no map, or is damaged: no .shp or like file is in it.", source);
  return found;
}

std::vector<LayerCandidate> list_layers_of_file(const std::string& path, const std::string& source,
                                                const std::string& encoding, Notes& notes) {
  start_gdal();
  std::vector<LayerCandidate> found;
  add_layers(path, std::filesystem::path(path).filename(), source, encoding, found, notes);
  return found;
}

OpenLayer open_candidate(const LayerCandidate& candidate, const std::string& source, Notes& notes) {
  if (candidate.shapefile.empty()) return candidate.open;
  const auto file = std::make_shared<OpenDataset>();
  copy_shapefile(candidate.shapefile, source, file->folder, notes);
  open_with_gdal(*file, file->folder.path("layer.shp"), source);
  return {file, file->dataset->GetLayer(0), candidate.open.name};
}

OpenLayer open_polygon_layer(const std::string& path, const MapOptions& options, Notes& notes) {
  if (!options.coordinates.empty()) {
    start_gdal();
    if (auto table = open_table_as_layer(path, options, notes)) return *std::move(table);
    if (std::error_code ignored; std::filesystem::exists(path, ignored))
      fail("--coordinates names columns of a table in a file, and {} is none. Leave it out.", path);
  }
  std::vector<LayerCandidate> layers;
  std::exception_ptr failure;
  try {
    layers = list_layers(path, options.encoding, notes);
  } catch (const InputError&) {
    failure = std::current_exception();
  }
  if (std::ranges::none_of(layers, &LayerCandidate::polygons) &&
      std::ranges::none_of(layers, &LayerCandidate::points)) {
    if (auto table = open_table_as_layer(path, options, notes)) return *std::move(table);
  }
  if (failure) std::rethrow_exception(failure);
  return open_candidate(choose_layer(std::move(layers), options.layer, path, notes), path, notes);
}

}  // namespace gsom::io
