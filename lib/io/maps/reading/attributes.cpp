#include "io/maps/reading/attributes.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/text/code_pages.hpp"

namespace gsom::io {
namespace {

std::string attribute_text(const OGRFeature& feature, int field) {
  if (!feature.IsFieldSetAndNotNull(field)) return "";
  const OGRFieldDefn& definition = *feature.GetFieldDefnRef(field);
  std::string text;
  switch (definition.GetType()) {
    case OFTReal:
      if (const double value = feature.GetFieldAsDouble(field); !std::isnan(value)) {
        if (definition.GetSubType() == OFSTFloat32)
          return fmt::format("{}", static_cast<float>(value));
        text = fmt::format("{}", value);
      }
      return text;
    case OFTDate:
      text = feature.GetFieldAsString(field);
      std::ranges::replace(text, '/', '-');
      return text;
    case OFTDateTime:
      text = feature.GetFieldAsString(field);
      std::ranges::replace(text, '/', '-');
      std::ranges::replace(text, ' ', 'T');
      if (text.ends_with("+00")) text.replace(text.size() - 3, 3, "Z");
      if (const auto sign = text.find_first_of("+-", 19); sign != std::string::npos) {
        text.resize(sign + 5, '0');
        text.insert(sign + 3, ":");
      }
      return text;
    case OFTIntegerList:
    case OFTInteger64List:
    case OFTRealList:
    case OFTStringList: {
      const std::unique_ptr<char, decltype(&VSIFree)> json(feature.GetFieldAsSerializedJSon(field),
                                                           VSIFree);
      return json ? json.get() : "";
    }
    default:
      return feature.GetFieldAsString(field);
  }
}

bool has_driver(const OpenLayer& open, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, open.file->dataset->GetDriverName()) > 0;
}

std::string sql_name(const std::string& name) {
  return '"' + words::replaced(name, "\"", "\"\"") + '"';
}

/// SQLite lets any column hold any value, and GDAL reads `<5` in a column of numbers as 0.
void restore_text_in_number_columns(const OpenLayer& open, const std::vector<GIntBig>& keys,
                                    Table& table) {
  const std::string key = open.layer->GetFIDColumn();
  if (!has_driver(open, {"GPKG", "SQLite"}) || key.empty()) return;
  const auto for_each_row = [&](const std::string& columns, const std::string& condition,
                                const auto& visit) {
    const GdalMessages silence;
    GDALDataset& dataset = *open.file->dataset;
    const std::string query =
        fmt::format("SELECT {} FROM {} WHERE {}", columns, sql_name(open.name), condition);
    const auto release = [&](OGRLayer* rows) { dataset.ReleaseResultSet(rows); };
    const std::unique_ptr<OGRLayer, decltype(release)> rows(
        dataset.ExecuteSQL(query.c_str(), nullptr, nullptr), release);
    if (!rows) return;
    for (const auto& row : *rows) visit(*row);
  };
  std::unordered_map<GIntBig, int> row_with;
  for (int field = 0; field < table.columns.size(); ++field) {
    Column& column = table.columns[field];
    if (!column.typed_number) continue;
    // Text reads as 0 or as its first digits, and a fraction among integers as its whole part.
    const std::string name = sql_name(column.name);
    const bool real = open.layer->GetLayerDefn()->GetFieldDefn(field)->GetType() == OFTReal;
    for_each_row(fmt::format("CAST({} AS TEXT), CAST({} AS TEXT)", sql_name(key), name),
                 fmt::format("typeof({}) IN ('text', '{}')", name, real ? "text" : "real"),
                 [&](const OGRFeature& row) {
                   if (row_with.empty()) {
                     for (int i = 0; i < keys.size(); ++i) row_with[keys[i]] = i;
                   }
                   const auto place = row_with.find(row.GetFieldAsInteger64(0));
                   if (place == row_with.end()) return;
                   if (std::exchange(column.typed_number, false))
                     column.typed_cells.assign(keys.size(), true);
                   column.cells[place->second] = row.GetFieldAsString(1);
                   column.typed_cells[place->second] = false;
                 });
  }
}

/// Only where the header's count is exact: a shapefile's includes deleted rows, and a GeoPackage's
/// may be stale.
GIntBig stated_feature_count(const OpenLayer& open) {
  if (!has_driver(open, {"FlatGeobuf", "OpenFileGDB", "Parquet", "Arrow"})) return 0;
  return open.layer->TestCapability(OLCFastFeatureCount) != 0 ? open.layer->GetFeatureCount(FALSE)
                                                              : 0;
}

}  // namespace

Table read_attributes(const OpenLayer& open, const std::string& source, const std::string& encoding,
                      Notes& notes, const std::function<void(OGRFeatureUniquePtr)>& keep) {
  OGRLayer& layer = *open.layer;
  const GdalMessages messages;
  Table table;
  table.source = source;
  table.row_word = "feature";
  const OGRFeatureDefn& definition = *layer.GetLayerDefn();
  for (int field = 0; field < definition.GetFieldCount(); ++field) {
    const OGRFieldDefn& column = *definition.GetFieldDefn(field);
    const OGRFieldType type = column.GetType();
    table.columns.push_back(
        {column.GetNameRef(), {}, type == OFTInteger || type == OFTInteger64 || type == OFTReal});
  }
  const GIntBig stated = stated_feature_count(open);
  std::vector<GIntBig> keys;
  layer.ResetReading();
  while (true) {
    OGRFeatureUniquePtr feature(layer.GetNextFeature());
    if (!messages.error.empty()) {
      fail("{}, feature {}: {}. The file is damaged; fetch or export it again.", source,
           table.rows() + 1, messages.error);
    }
    if (!feature) break;
    for (int field = 0; field < table.columns.size(); ++field) {
      table.columns[field].cells.push_back(attribute_text(*feature, field));
    }
    table.row_numbers.push_back(table.rows() + 1);
    keys.push_back(feature->GetFID());
    keep(std::move(feature));
  }
  if (table.rows() < stated) {
    fail("{} is cut short: it has {} of the {} features that its header counts. Fetch it again.",
         source, table.rows(), stated);
  }
  const std::string& changed =
      messages.changed_value.empty() ? open.file->changed_value : messages.changed_value;
  if (!changed.empty()) {
    notes.warnings.push_back(
        fmt::format("A value in {} does not fit its field, and may be read wrongly. GDAL says: {}.",
                    source, changed));
  }
  warn_of_one_page(open.file->paging, table.rows(), source, notes);
  restore_text_in_number_columns(open, keys, table);
  const char* implied = layer.GetMetadataItem("ENCODING_FROM_LDID", "SHAPEFILE");
  const std::string declared(open.file->folder.read("layer.cpg"));
  recode_attributes(table, {encoding, declared, implied != nullptr ? implied : ""}, notes);
  return table;
}

}  // namespace gsom::io
