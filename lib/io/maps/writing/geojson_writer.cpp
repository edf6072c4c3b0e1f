// GDAL's writer builds a JSON tree for each feature, and on a large map takes several times as long
// as reading, linking and filtering it. This one formats batches of features on every thread.

#include <cmath>

#include "base/fail.hpp"
#include "io/files/write_in_batches.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/layer_details.hpp"
#include "io/maps/writing/geojson_geometry.hpp"
#include "io/maps/writing/map_writers.hpp"
#include "io/text/json_text.hpp"

namespace gsom::io {
namespace {

constexpr std::string_view collection_start = R"({"type":"FeatureCollection","features":[)";
constexpr std::string_view collection_end = "\n]}\n";

[[noreturn]] void fail_for_position(const Map& map, int area) {
  fail("{}: area {} lies outside the range of its CRS. Give the real one with --crs.", map.source,
       map.ids[area]);
}

void append_attribute(std::string& out, const OGRFeature& feature, int field, const Column& column,
                      int row) {
  const std::string& text = column.cells[row];
  const OGRFieldDefn& definition = *feature.GetFieldDefnRef(field);
  const bool stray_text = !column.typed_cells.empty() && !column.typed_cells[row];
  const OGRFieldType type = stray_text ? OFTString : definition.GetType();
  const bool list = type == OFTIntegerList || type == OFTInteger64List || type == OFTRealList ||
                    type == OFTStringList;
  if (!feature.IsFieldSetAndNotNull(field)) {
    out += "null";
  } else if (type == OFTReal) {
    const bool single = definition.GetSubType() == OFSTFloat32 && !text.empty();
    append_json_real(out, single ? CPLAtof(text.c_str()) : feature.GetFieldAsDouble(field));
  } else if (type == OFTInteger && definition.GetSubType() == OFSTBoolean) {
    out += text == "0" ? "false" : "true";
  } else if (type == OFTInteger || type == OFTInteger64 ||
             ((list || definition.GetSubType() == OFSTJSON) && is_json_object_or_array(text))) {
    out += text;
  } else {
    append_json_string(out, text);
  }
}

void append_result(std::string& out, const ResultColumn& field, std::size_t at) {
  using Type = ResultColumn::Type;
  if (field.type == Type::text && !std::isnan(field.numbers[at])) {
    append_json_string(out, field.text(at));
  } else if (field.type == Type::real || !std::isfinite(field.numbers[at])) {
    append_json_real(out, field.numbers[at]);
  } else if (field.type == Type::boolean) {
    out += field.numbers[at] != 0 ? "true" : "false";
  } else {
    out += std::to_string(std::llround(field.numbers[at]));
  }
}

void append_key(std::string& out, const std::string& name) {
  if (out.back() != '{') out += ',';
  append_json_string(out, name);
  out += ':';
}

void append_feature(std::string& out, const Map& map, const FieldLayout& layout, int feature,
                    GeometryEncoder& encoder) {
  const LayerDetails& details = *map.details;
  const FeatureRecord& record = details.features[feature];
  out += feature == 0 ? "\n" : ",\n";
  out += R"({"type":"Feature",)";
  if (!details.json_ids.empty() && !details.json_ids[feature].empty()) {
    out.append("\"id\":").append(details.json_ids[feature]).append(",");
  }
  out += R"("properties":{)";
  if (!layout.feature_id.empty()) {
    append_key(out, layout.feature_id);
    out += details.json_ids[feature];
  }
  for (int field = 0; field < layout.attributes.size(); ++field) {
    if (layout.attributes[field].empty()) continue;
    append_key(out, layout.attributes[field]);
    append_attribute(out, *record.feature, field, map.attributes.columns[field], feature);
  }
  for (const FieldLayout::Result& result : layout.results) {
    append_key(out, result.name);
    append_result(out, *result.field, result.offset + map.area_of[feature]);
  }
  out += R"(},"geometry":)";
  const OGRGeometry* original = record.feature->GetGeometryRef();
  if (record.type == wkbNone) {
    out += "null";
  } else if (original != nullptr
                 ? !encoder.append(out, *original)
                 : !encoder.append(out, parts_of(map, feature), record.type == wkbMultiPolygon)) {
    fail_for_position(map, map.area_of[feature]);
  }
  out += '}';
}

}  // namespace

void write_geojson_areas(OutputFile& file, const Map& map, const FieldLayout& layout, int threads) {
  constexpr int batch_size = 32;
  const int workers = batch_workers(map.features(), batch_size, threads);
  const auto to_wgs84 = transformation_to_wgs84(map);
  std::vector<GeometryEncoder> encoders;
  encoders.reserve(workers);
  for (int worker = 0; worker < workers; ++worker) encoders.emplace_back(to_wgs84.get());

  file.write(collection_start);
  const auto append = [&](std::string& text, std::size_t feature, int worker) {
    append_feature(text, map, layout, static_cast<int>(feature), encoders[worker]);
  };
  write_in_batches(file, map.features(), batch_size, workers, append);
  file.write(collection_end);
}

void write_geojson_links(OutputFile& file, const Map& map, const Graph& graph,
                         const AreaPoints& points) {
  GeometryEncoder encoder(transformation_to_wgs84(map).get());
  file.write(collection_start);
  std::string text;
  for (std::size_t edge = 0; const auto [from, to] : graph.edges()) {
    text = text.empty() ? "\n" : ",\n";
    text += R"({"type":"Feature","properties":{"from":)";
    append_json_string(text, map.ids[from]);
    append_key(text, "to");
    append_json_string(text, map.ids[to]);
    if (!graph.weights().empty()) {
      append_key(text, "weight");
      append_json_real(text, graph.weights()[edge++]);
    }
    text += R"(},"geometry":)";
    const auto& start = points[from];
    const auto& end = points[to];
    if (!start || !end) {
      text += "null";
    } else if (!encoder.append_line(text, *start, *end)) {
      fail_for_position(map, from);
    }
    file.write(text += '}');
  }
  file.write(collection_end);
}

}  // namespace gsom::io
