#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "graph/linking.hpp"
#include "io/maps/layer_details.hpp"
#include "io/maps/reading/ogr_shapes.hpp"
#include "io/maps/writing/existing_geopackage.hpp"
#include "io/maps/writing/map_writers.hpp"
#include "io/maps/writing/staged_dataset.hpp"

namespace gsom::io {
namespace {

using FieldList = std::vector<std::unique_ptr<OGRFieldDefn>>;

OGRFieldDefn& add_field(FieldList& fields, const std::string& name, OGRFieldType type) {
  return *fields.emplace_back(std::make_unique<OGRFieldDefn>(name.c_str(), type));
}

/// A DBF file holds numbers as decimal text. This gives the field the decimals with which each
/// value reads back the same, or width 0 if only exponents will do.
void widen_for_dbf(OGRFieldDefn& field, std::span<const double> values) {
  constexpr int most_digits = 60;
  int before_point = 1;
  int after_point = 1;
  for (const double value : values) {
    if (value == 0 || !std::isfinite(value)) continue;
    std::array<char, 32> text{};
    std::to_chars(text.data(), text.data() + text.size(), std::abs(value),
                  std::chars_format::scientific);
    const int mantissa = static_cast<int>(std::string_view(text.data()).find('e'));
    const int exponent = std::atoi(&text[mantissa + 1]);
    before_point = std::max(before_point, exponent + 2);
    after_point = std::max(after_point, std::max(mantissa - 2, 0) - exponent);
  }
  if (std::max(before_point, after_point) > most_digits) return;
  field.SetPrecision(after_point);
  field.SetWidth(before_point + after_point + 2);
}

void set_real(OGRFeature& feature, int index, double value) {
  if (feature.GetFieldDefnRef(index)->GetType() == OFTString) {
    feature.SetField(
        index, fmt::format("{:>{}}", value, feature.GetFieldDefnRef(index)->GetWidth()).c_str());
  } else {
    feature.SetField(index, value);
  }
}

/// GeoPackage keys, if they can be the new file's: it lists its features in their order.
bool has_ascending_keys(const Map& map) {
  if (!map.feature_ids.typed_number || map.feature_ids.cells.empty()) return false;
  GIntBig previous = OGRNullFID;
  return std::ranges::all_of(map.details->features, [&](const FeatureRecord& record) {
    return std::exchange(previous, record.feature->GetFID()) < record.feature->GetFID();
  });
}

void add_attribute_field(FieldList& fields, const Map& map, int index, const std::string& name,
                         bool for_dbf) {
  const OGRFieldDefn& given = *map.details->definition().GetFieldDefn(index);
  const OGRFieldType type = given.GetType();
  const bool number = map.attributes.columns[index].typed_number;
  if (!number && type != OFTDate && (for_dbf || (type != OFTDateTime && type != OFTBinary))) {
    add_field(fields, name, OFTString)
        .SetSubType(type == OFTString && !for_dbf ? given.GetSubType() : OFSTNone);
    return;
  }
  OGRFieldDefn& field = add_field(fields, name, type);
  field.SetSubType(given.GetSubType());
  if (for_dbf && type == OFTReal) {
    std::vector<double> values;
    for (const auto& record : map.details->features)
      values.push_back(record.feature->GetFieldAsDouble(index));
    widen_for_dbf(field, values);
  }
}

void add_result_field(FieldList& fields, const std::string& name, const ResultColumn& result) {
  using Type = ResultColumn::Type;
  const Type type = result.type;
  add_field(fields, name,
            type == Type::text   ? OFTString
            : type == Type::real ? OFTReal
                                 : OFTInteger)
      .SetSubType(type == Type::boolean ? OFSTBoolean : OFSTNone);
}

void set_result(OGRFeature& feature, int index, const ResultColumn& result, std::size_t at) {
  if (!std::isfinite(result.numbers[at])) return;
  if (result.type == ResultColumn::Type::text) {
    feature.SetField(index, result.text(at).c_str());
  } else {
    set_real(feature, index, result.numbers[at]);
  }
}

/// The narrowest type that holds every feature.
OGRwkbGeometryType common_geometry_type(const Map& map, bool only_one_kind) {
  const OGRwkbGeometryType single = holds_points(map.shapes) ? wkbPoint : wkbPolygon;
  const OGRwkbGeometryType multi = OGR_GT_GetCollection(single);
  OGRwkbGeometryType common = single;
  bool heights = false;
  bool measures = false;
  for (const FeatureRecord& record : map.details->features) {
    if (record.type == wkbNone) continue;
    const OGRwkbGeometryType flat = wkbFlatten(record.type);
    if (flat != single && flat != multi && !only_one_kind) return wkbUnknown;
    if (flat != single) common = multi;
    heights |= OGR_GT_HasZ(record.type) != 0;
    measures |= OGR_GT_HasM(record.type) != 0;
  }
  return OGR_GT_SetModifier(common, heights, measures);
}

std::unique_ptr<OGRGeometry> geometry_as(const Map& map, int feature, OGRwkbGeometryType type) {
  const FeatureRecord& record = map.details->features[feature];
  const OGRGeometry* original = record.feature->GetGeometryRef();
  if (type == wkbUnknown && original != nullptr)
    return std::unique_ptr<OGRGeometry>(original->clone());
  if (record.parts == 0) return nullptr;
  const bool multi = wkbFlatten(type == wkbUnknown ? record.type : type) == wkbMultiPolygon;
  const OGRwkbGeometryType flat = wkbFlatten(record.type);
  std::unique_ptr<OGRGeometry> geometry;
  if (original != nullptr && wkbFlatten(type) == wkbPoint) {
    geometry.reset(original->clone());
  } else if (original != nullptr && wkbFlatten(type) == wkbMultiPoint) {
    geometry.reset(OGRGeometryFactory::forceToMultiPoint(original->clone()));
  } else if (original != nullptr && (flat == wkbPolygon || flat == wkbMultiPolygon)) {
    geometry.reset(multi ? OGRGeometryFactory::forceToMultiPolygon(original->clone())
                         : original->clone());
  } else {
    geometry = to_ogr(parts_of(map, feature), multi);
  }
  geometry->set3D(OGR_GT_HasZ(type));
  geometry->setMeasured(OGR_GT_HasM(type));
  return geometry;
}

/// A row for each area and period, to join to the areas by id.
void add_period_table(StagedDataset& dataset, const ResultTable& results) {
  const bool dates = std::ranges::all_of(results.periods, [](const std::string& label) {
    return label.size() == 10 && label[4] == '-' && label[7] == '-' &&
           words::all_digits(words::replaced(label, "-", ""));
  });
  FieldList fields;
  add_field(fields, "id", OFTString);
  add_field(fields, "time", dates ? OFTDate : OFTString);
  for (const ResultColumn& result : results.columns) add_result_field(fields, result.name, result);
  OGRLayer& layer = dataset.add_layer(periods_suffix, nullptr, wkbNone, fields);
  for (std::size_t at = 0; at < results.periods.size() * results.ids.size(); ++at) {
    OGRFeature row(layer.GetLayerDefn());
    row.SetField(0, results.ids[at % results.ids.size()].c_str());
    row.SetField(1, results.periods[at / results.ids.size()].c_str());
    int index = 2;
    for (const ResultColumn& result : results.columns) set_result(row, index++, result, at);
    dataset.add_feature(layer, row);
  }
}

FieldList area_fields(const Map& map, const FieldLayout& layout, bool for_dbf) {
  FieldList fields;
  for (int i = 0; i < layout.attributes.size(); ++i) {
    if (!layout.attributes[i].empty())
      add_attribute_field(fields, map, i, layout.attributes[i], for_dbf);
  }
  if (!layout.feature_id.empty()) {
    add_field(fields, layout.feature_id, map.feature_ids.typed_number ? OFTInteger64 : OFTString);
  }
  for (const auto& [name, result, offset] : layout.results) {
    add_result_field(fields, name, *result);
    if (for_dbf && result->type == ResultColumn::Type::real) {
      widen_for_dbf(*fields.back(), std::span(result->numbers).subspan(offset, map.ids.size()));
    }
  }
  for (const auto& field : fields) {
    if (for_dbf && field->GetType() == OFTString) field->SetWidth(10);  // GDAL widens it as needed.
  }
  return fields;
}

}  // namespace

void write_gdal_areas(Outputs& outputs, const std::string& path, const Map& map,
                      const FieldLayout& layout, const ResultTable& results, Notes& notes) {
  StagedDataset dataset(path, map.shapes, notes);
  const FieldList fields = area_fields(map, layout, dataset.is_shapefile());
  const OGRwkbGeometryType type = common_geometry_type(map, dataset.is_shapefile());
  OGRLayer& layer = dataset.add_layer("", map.details->crs.get(), type, fields);
  const bool keeps_keys = dataset.is_geopackage() && has_ascending_keys(map);
  for (int feature = 0; feature < map.features(); ++feature) {
    const OGRFeature& given = *map.details->features[feature].feature;
    OGRFeature made(layer.GetLayerDefn());
    if (keeps_keys) made.SetFID(given.GetFID());
    int index = 0;
    for (int own = 0; own < layout.attributes.size(); ++own) {
      if (layout.attributes[own].empty()) continue;
      const int field = index++;
      if (!given.IsFieldSetAndNotNull(own)) continue;
      if (fields[field]->GetType() == OFTString) {
        made.SetField(field, map.attributes.columns[own].cells[feature].c_str());
      } else if (fields[field]->GetType() == OFTReal) {
        set_real(made, field, given.GetFieldAsDouble(own));
      } else {
        made.SetField(field, given.GetRawFieldRef(own));
      }
    }
    if (!layout.feature_id.empty()) made.SetField(index++, map.feature_ids.cells[feature].c_str());
    for (const FieldLayout::Result& result : layout.results) {
      set_result(made, index++, *result.field, result.offset + map.area_of[feature]);
    }
    made.SetGeometryDirectly(geometry_as(map, feature, type).release());
    dataset.add_feature(layer, made);
  }
  if (dataset.is_geopackage() && !results.periods.empty()) add_period_table(dataset, results);
  dataset.finish(outputs, notes);
}

void write_gdal_links(Outputs& outputs, const std::string& path, const Map& map, const Graph& graph,
                      const AreaPoints& points, Notes& notes) {
  StagedDataset dataset(path, map.shapes, notes);
  FieldList fields;
  add_field(fields, "from", OFTString);
  add_field(fields, "to", OFTString);
  const std::vector<double>& weights = graph.weights();
  if (!weights.empty()) {
    OGRFieldDefn& field = add_field(fields, "weight", OFTReal);
    if (dataset.is_shapefile()) widen_for_dbf(field, weights);
  }
  OGRLayer& layer = dataset.add_layer("", map.details->crs.get(), wkbLineString, fields);
  for (std::size_t edge = 0; const auto [from, to] : graph.edges()) {
    OGRFeature link(layer.GetLayerDefn());
    link.SetField(0, map.ids[from].c_str());
    link.SetField(1, map.ids[to].c_str());
    if (!weights.empty()) link.SetField(2, weights[edge++]);
    const auto& start = points[from];
    const auto& end = points[to];
    if (start && end) {
      OGRLineString line;
      line.addPoint(start->x, start->y);
      line.addPoint(end->x, end->y);
      link.SetGeometry(&line);
    }
    dataset.add_feature(layer, link);
  }
  dataset.finish(outputs, notes);
}

}  // namespace gsom::io
