#include "io/tables/layer_tables.hpp"

#include <ogrsf_frmts.h>

#include <array>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "io/maps/reading/attributes.hpp"
#include "io/maps/reading/dbf_fields.hpp"
#include "io/maps/reading/shapefile_copy.hpp"
#include "io/tables/table_limits.hpp"
#include "io/tables/workbooks/sheet.hpp"

namespace gsom::io {
namespace {

GDALDatasetUniquePtr open_table_dataset(const std::string& path, const char* driver,
                                        const std::string& source) {
  const std::array<const char*, 2> drivers{driver, nullptr};
  static constexpr std::array<const char*, 2> raw_text{"@ENCODING=", nullptr};
  const GdalMessages messages;
  GDALDatasetUniquePtr dataset(GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY,
                                                 drivers.data(), raw_text.data()));
  if (dataset && dataset->GetLayerCount() > 0) return dataset;
  if (!messages.error.empty())
    fail("Cannot read {}: {}. Save it again, or as CSV.", source, messages.error);
  fail("{} is empty or damaged, or is not what its extension says. Save it again, or as CSV.",
       source);
}

void offer_attributes(const OpenLayer& open, TablePart part, const std::string& source,
                      const TableOptions& options, TableChoice& choice) {
  OGRLayer& layer = *open.layer;
  const int fields = layer.GetLayerDefn()->GetFieldCount();
  check_table_size(source, layer.GetFeatureCount(FALSE), fields);
  Column keys{layer.GetFIDColumn(), {}, true};
  bool keys_count_rows = true;
  part.table =
      read_attributes(open, source, options.encoding, part.notes, [&](OGRFeatureUniquePtr feature) {
        keys.cells.push_back(std::to_string(feature->GetFID()));
        keys_count_rows &= feature->GetFID() == std::ssize(keys.cells);
        check_table_size(source, std::ssize(keys.cells), fields);
      });
  part.table.row_word = "row";
  if (!keys.name.empty() && !keys_count_rows &&
      layer.GetLayerDefn()->GetFieldIndex(keys.name.c_str()) < 0) {
    part.table.columns.push_back(std::move(keys));
  }
  if (part.table.rows() > 0 && !part.table.columns.empty()) choice.offer(std::move(part));
}

void offer_layers(const std::vector<LayerCandidate>& layers, const std::string& source,
                  const TableOptions& options, TableChoice& choice) {
  for (const LayerCandidate& layer : layers) {
    if (layers.size() > 1 && !choice.wants(layer.open.name, "layer")) continue;
    TablePart part{layers.size() > 1 ? layer.open.name : "", {}, {}};
    const OpenLayer open = open_candidate(layer, source, part.notes);
    offer_attributes(open, std::move(part), source, options, choice);
  }
}

}  // namespace

void read_layer_tables(InputStream& file, const TableOptions& options, TableChoice& choice) {
  Notes unused;  // Only JSON gives any, and that is read elsewhere.
  offer_layers(
      list_layers_of_file(file.as_file(limits::map_bytes), file.source(), options.encoding, unused),
      file.source(), options, choice);
}

void read_folder_tables(const std::string& path, const TableOptions& options, TableChoice& choice) {
  Notes unused;  // They are about the files in it that are not read.
  offer_layers(list_layers(path, options.encoding, unused), path, options, choice);
}

void read_dbf_table(InputStream& file, const TableOptions& options, TableChoice& choice) {
  start_gdal();
  const std::string path = file.as_file(table_limits::bytes);
  std::string dbf = InputStream(path, file.source(), &file).read_all(table_limits::bytes);
  retype_misdeclared_dbf_fields(dbf);
  // Alone in memory, it is read without the shapes that may lie beside it.
  const auto copy = std::make_shared<OpenDataset>();
  copy->folder.adopt("layer.dbf", std::move(dbf));
  copy_text_sidecar(path, ".cpg", copy->folder);
  copy->dataset =
      open_table_dataset(copy->folder.path("layer.dbf"), "ESRI Shapefile", file.source());
  offer_attributes({copy, copy->dataset->GetLayer(0), ""}, {}, file.source(), options, choice);
}

void read_early_xls(InputStream& file, const TableOptions& options, TableChoice& choice) {
  start_gdal();
  // GDAL's own guesses would drop leading zeros, and take a title for the header.
  const CPLConfigOptionSetter no_header("OGR_XLS_HEADERS", "DISABLE", false);
  const CPLConfigOptionSetter only_text("OGR_XLS_FIELD_TYPES", "STRING", false);
  const auto workbook = open_table_dataset(file.as_file(table_limits::bytes), "XLS", file.source());
  Sheet sheet(file.source(), "");
  for (const auto& feature : *workbook->GetLayer(0)) {
    for (int field = 0; field < feature->GetFieldCount(); ++field) {
      sheet.set(feature->GetFID(), field, {feature->GetFieldAsString(field)});
    }
  }
  std::move(sheet).offer_to(choice, options);
}

}  // namespace gsom::io
