#include "io/maps/writing/existing_geopackage.hpp"

#include <ogrsf_frmts.h>

#include <array>
#include <filesystem>
#include <vector>

#include "base/fail.hpp"
#include "base/memory.hpp"
#include "base/words.hpp"
#include "io/gdal/gdal_support.hpp"

namespace gsom::io {
namespace {

bool is_sqlite_file(const std::string& path) {
  constexpr std::string_view magic = "SQLite format 3";
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) &&
         read_file_start(std::filesystem::absolute(path), magic.size()) == magic;
}

void copy_database(const std::string& path, const std::string& copy_path) {
  const auto bytes = static_cast<double>(std::filesystem::file_size(path));
  if (2 * bytes > usable_memory()) {
    fail(
        "{} is too large to add a layer to: it is rewritten whole, in memory. Choose another name.",
        path);
  }
  if (CPLCopyFile(copy_path.c_str(), std::filesystem::absolute(path).c_str()) != 0) {
    fail("Cannot read {} to keep its other layers. Check its permissions.", path);
  }
  // SQLite's write-ahead log, which a 2 in these bytes asks for, does not work in GDAL's memory.
  constexpr std::size_t journal_mode_at = 18;
  vsi_l_offset size = 0;
  GByte* copy = VSIGetMemFileBuffer(copy_path.c_str(), &size, FALSE);
  if (size > journal_mode_at + 1) copy[journal_mode_at] = copy[journal_mode_at + 1] = 1;
}

bool is_long_table(OGRLayer& layer) {
  const OGRFeatureDefn& fields = *layer.GetLayerDefn();
  return fields.GetGeomType() == wkbNone && fields.GetFieldIndex("id") == 0 &&
         fields.GetFieldIndex("time") == 1;
}

/// Rasters, styles and plain tables too, but not the format's own bookkeeping.
std::vector<std::string> user_tables(GDALDataset& dataset) {
  OGRLayer* rows = dataset.ExecuteSQL(
      "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'gpkg_*' "
      "AND name NOT GLOB 'rtree_*' AND name NOT GLOB 'sqlite_*' AND name != 'ogr_empty_table' "
      "ORDER BY name",
      nullptr, nullptr);
  std::vector<std::string> names;
  if (rows == nullptr) return names;
  for (const auto& row : *rows) names.emplace_back(row->GetFieldAsString(0));
  dataset.ReleaseResultSet(rows);
  return names;
}

}  // namespace

void check_geopackage_is_closed(const std::string& path) {
  if (!is_sqlite_file(path)) return;
  for (const char* journal : {"-wal", "-journal"}) {
    const std::string beside = std::filesystem::canonical(path).string() + journal;
    // A journal that SQLite has finished with is empty, or starts with zeros.
    if (read_file_start(beside, 1) <= std::string(1, '\0')) continue;
    fail(
        "{0} has changes that are still in {0}{1}. Close it in the program that has it open, such "
        "as QGIS, or choose another name.",
        path, journal);
  }
}

GDALDatasetUniquePtr copy_other_layers(const std::string& path, const std::string& layer,
                                       const std::string& copy_path, Notes& notes) {
  if (!is_sqlite_file(path)) return nullptr;
  check_geopackage_is_closed(path);
  copy_database(path, copy_path);
  const GdalMessages messages;
  static constexpr std::array<const char*, 2> drivers{"GPKG", nullptr};
  GDALDatasetUniquePtr dataset(
      GDALDataset::Open(copy_path.c_str(), GDAL_OF_VECTOR | GDAL_OF_UPDATE, drivers.data()));
  std::vector<std::string> kept;
  if (dataset) {
    for (int i = dataset->GetLayerCount() - 1; i >= 0; --i) {
      OGRLayer& old = *dataset->GetLayer(i);
      const bool long_table =
          EQUAL(old.GetName(), (layer + periods_suffix).c_str()) && is_long_table(old);
      if (long_table || EQUAL(old.GetName(), layer.c_str())) dataset->DeleteLayer(i);
    }
    kept = user_tables(*dataset);
  }
  if (!dataset || !messages.error.empty()) {
    fail("Cannot add a layer to {} and keep the rest: {}. Remove it, or choose another name.", path,
         messages.error.empty() ? "it is no GeoPackage" : messages.error);
  }
  if (kept.empty()) {
    dataset.reset();
    VSIUnlink(copy_path.c_str());
  } else {
    notes.notices.push_back(fmt::format("{} gets the layer {}, and keeps {}.", path,
                                        words::shown(layer), words::listed(kept)));
  }
  return dataset;
}

}  // namespace gsom::io
