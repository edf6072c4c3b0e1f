#include "io/maps/reading/table_layer.hpp"

#include <ogr_p.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <filesystem>
#include <functional>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/files/outputs.hpp"
#include "io/maps/reading/ogr_shapes.hpp"
#include "io/maps/reading/points.hpp"
#include "io/tables/read_table.hpp"
#include "study/cells/cell_values.hpp"
#include "study/table/columns.hpp"

namespace gsom::io {
namespace {

struct SpelledShape {
  std::unique_ptr<OGRGeometry> geometry;  ///< Null if the text is none.
  int srid = 0;
};

SpelledShape parse_shape(const std::string& text) {
  const GdalMessages silence;
  SpelledShape shape;
  OGRGeometry* geometry = nullptr;
  if (text.starts_with('{')) {
    geometry = OGRGeometryFactory::createFromGeoJson(text.c_str());
  } else if (text.starts_with("01") || text.starts_with("00")) {
    geometry = OGRGeometryFromHexEWKB(text.c_str(), &shape.srid, FALSE);
  } else {
    const bool with_srid = STARTS_WITH_CI(text.c_str(), "SRID=");
    if (with_srid) shape.srid = std::atoi(text.c_str() + text.find('=') + 1);
    OGRGeometryFactory::createFromWkt(text.c_str() + (with_srid ? text.find(';') + 1 : 0), nullptr,
                                      &geometry);
  }
  shape.geometry.reset(geometry);
  return shape;
}

/// By its first cells, of which some may be points or be damaged.
bool holds_shapes(const Column& column, bool points) {
  constexpr int sample = 20;
  int tried = 0;
  Shape found;
  for (const std::string& cell : column.cells) {
    if (cell.empty()) continue;
    if (const SpelledShape shape = parse_shape(cell); shape.geometry)
      points ? append_points(*shape.geometry, found) : append_polygons(*shape.geometry, found);
    if (!found.empty() || ++tried == sample) break;
  }
  return !found.empty();
}

OGRFieldType field_type_of(const Column& column) {
  constexpr std::size_t most_digits = 18;
  OGRFieldType type = OFTInteger64;
  for (int row = 0; row < column.cells.size(); ++row) {
    const std::string& cell = column.cells[row];
    if (cell.empty()) continue;
    if (!column.is_typed(row) || (words::all_digits(cell) && cell.size() > most_digits))
      return OFTString;
    if (!words::all_digits(cell)) type = OFTReal;
  }
  return type;
}

/// From an SRID that is above 0, or else a .prj file. Empty if there is neither.
OGRSpatialReference crs_of_table(int srid, const std::string& path) {
  const GdalMessages silence;
  OGRSpatialReference crs;
  if (srid <= 0 || crs.importFromEPSG(srid) != OGRERR_NONE) {
    crs.importFromWkt(
        read_file_start(find_sidecar(std::filesystem::absolute(path), ".prj"), 1 << 16).c_str());
  }
  crs.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return crs;
}

/// Has a field for each column but `shapes`, which may be null.
OpenLayer layer_of_table(const Table& table, const Column* shapes, int srid,
                         const std::string& path,
                         const std::function<std::unique_ptr<OGRGeometry>(int)>& shape_of_row) {
  GDALDriver* driver =
      GetGDALDriverManager()->GetDriverByName(GDAL_VERSION_NUM >= 3110000 ? "MEM" : "Memory");
  OpenLayer open{std::make_shared<OpenDataset>(), nullptr, std::filesystem::path(path).stem()};
  open.file->dataset.reset(driver->Create("", 0, 0, 0, GDT_Unknown, nullptr));
  OGRSpatialReference crs = crs_of_table(srid, path);
  open.layer = open.file->dataset->CreateLayer(open.name.c_str(), crs.IsEmpty() ? nullptr : &crs);
  for (const Column& column : table.columns) {
    OGRFieldDefn field(column.name.c_str(), field_type_of(column));
    if (&column != shapes) open.layer->CreateField(&field);
  }
  for (int row = 0; row < table.rows(); ++row) {
    OGRFeature feature(open.layer->GetLayerDefn());
    int field = 0;
    for (const Column& column : table.columns) {
      if (&column == shapes) continue;
      if (!column.cells[row].empty()) feature.SetField(field, column.cells[row].c_str());
      ++field;
    }
    feature.SetGeometryDirectly(shape_of_row(row).release());
    if (open.layer->CreateFeature(&feature) != OGRERR_NONE) throw std::bad_alloc();
  }
  return open;
}

OpenLayer layer_of_shapes(const Table& table, const Column& shapes, const std::string& path) {
  const int srid = parse_shape(*std::ranges::find_if_not(shapes.cells, study::means_missing)).srid;
  return layer_of_table(table, &shapes, srid, path, [&](int row) {
    std::unique_ptr<OGRGeometry> geometry = parse_shape(shapes.cells[row]).geometry;
    if (!geometry && !study::means_missing(shapes.cells[row])) {
      fail(
          "{}: {} is not a whole shape. A spreadsheet cuts long cells short; if one did, export "
          "the file again.",
          study::place_of_row(table, row), words::shown(shapes.cells[row]));
    }
    return geometry;
  });
}

OpenLayer layer_of_points(const Table& table, const TablePoints& points, const std::string& path) {
  constexpr int wgs84 = 4326;
  OpenLayer open =
      layer_of_table(table, nullptr, points.named_degrees ? wgs84 : 0, path, [&](int row) {
        const std::optional<Point>& place = points.places[row];
        return place ? std::make_unique<OGRPoint>(place->x, place->y) : nullptr;
      });
  open.file->points_in_space = points.in_space;
  return open;
}

std::optional<OpenLayer> layer_in_table(const Table& table, const std::string& path,
                                        const MapOptions& options, Notes& notes) {
  for (const bool points : {false, true}) {
    if (!options.coordinates.empty() || (points && !options.may_be_points)) break;
    const auto shapes = std::ranges::find_if(
        table.columns, [&](const Column& column) { return holds_shapes(column, points); });
    if (shapes == table.columns.end()) continue;
    notes.notices.push_back(
        fmt::format("{}: took the shapes from the column {}.", path, words::shown(shapes->name)));
    return layer_of_shapes(table, *shapes, path);
  }
  if (!options.may_be_points) return std::nullopt;
  if (const auto points = points_in_columns(table, options, notes))
    return layer_of_points(table, *points, path);
  fail("{} is a table with no shapes. Name its columns of coordinates with --coordinates X,Y.",
       path);
}

}  // namespace

bool holds_polygons(const Column& column) { return holds_shapes(column, false); }

std::optional<OpenLayer> open_table_as_layer(const std::string& path, const MapOptions& options,
                                             Notes& notes) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored))
    return std::nullopt;
  TableOptions format;
  format.encoding = options.encoding;
  format.sheet = options.layer;
  Notes own;
  Table table;
  try {
    TableFile file = open_table(path, format, own);
    const bool map_format =
        file.format == FileFormat::json &&
        file.bytes.peek(format_sample_bytes).find("\"features\"") != std::string_view::npos;
    if (map_format) return std::nullopt;
    table = read_table(std::move(file), format, own);
  } catch (const InputError&) {
    if (extension_of(path) == ".csv" || !options.coordinates.empty()) throw;
    return std::nullopt;  // What is wrong with it as a map says more.
  }
  std::optional<OpenLayer> layer = layer_in_table(table, path, options, own);
  if (!layer) return std::nullopt;
  notes.notices.insert(notes.notices.end(), own.notices.begin(), own.notices.end());
  notes.warnings.insert(notes.warnings.end(), own.warnings.begin(), own.warnings.end());
  return layer;
}

}  // namespace gsom::io
