#include "io/maps/writing/staged_dataset.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <filesystem>

#include "base/fail.hpp"
#include "io/maps/reading/dbf_fields.hpp"
#include "io/maps/reading/ogr_shapes.hpp"
#include "io/maps/writing/existing_geopackage.hpp"

namespace gsom::io {

namespace {

// GDAL 3.6 silently leaves out a FlatGeobuf feature that has no geometry, though the format allows
// one. So such a feature is written with a stand-in, which is then unlinked in the finished bytes.

std::unique_ptr<OGRGeometry> stand_in_geometry(OGRwkbGeometryType type, Point at) {
  const Shape speck{{{at, at, at, at}}};
  std::unique_ptr<OGRGeometry> geometry(
      OGRGeometryFactory::forceTo(to_ogr(speck, false).release(), type));
  geometry->set3D(OGR_GT_HasZ(type));
  geometry->setMeasured(OGR_GT_HasM(type));
  return geometry;
}

/// After 8 magic bytes, the header and each feature are a FlatBuffer that follows its size.
std::string without_stand_ins(std::string bytes, const std::vector<bool>& has_stand_in) {
  const auto number_at = [&](std::size_t at) {
    std::uint32_t number = 0;
    for (int i = 3; i >= 0; --i)
      number = number << 8 | static_cast<unsigned char>(bytes.at(at + i));
    return static_cast<std::int32_t>(number);
  };
  std::size_t at = 8;
  for (const bool unlink : has_stand_in) {
    at += 4 + number_at(at);
    if (!unlink) continue;
    const std::size_t table = at + 4 + number_at(at + 4);
    const std::size_t field_offsets = table - number_at(table) + 4;
    bytes.replace(field_offsets, 2, 2, '\0');  // The geometry is the first field.
  }
  return bytes;
}

bool is_reserved_in_geopackage(const std::string& name) {
  return STARTS_WITH_CI(name.c_str(), "gpkg") || STARTS_WITH_CI(name.c_str(), "sqlite_") ||
         std::ispunct(static_cast<unsigned char>(name[0])) != 0;
}

}  // namespace

StagedDataset::StagedDataset(const std::string& path, const Shapes& shapes, Notes& notes)
    : path_(path), extension_(extension_of(path)), layer_name_(std::filesystem::path(path).stem()) {
  const auto drawn = std::ranges::find_if_not(shapes.areas, &Shape::empty);
  if (drawn != shapes.areas.end()) anchor_ = (*drawn)[0][0][0];
  const char* name = is_shapefile() ? "ESRI Shapefile" : is_geopackage() ? "GPKG" : "FlatGeobuf";
  GDALDriver* driver = GetGDALDriverManager()->GetDriverByName(name);
  if (driver == nullptr) fail("Cannot write {}: this GDAL has no {} driver.", path, name);
  // A fixed date makes the same input give the same file.
  CPLSetConfigOption("OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z");
  const std::string staged = folder_.path("out" + extension_);
  if (is_geopackage()) {
    if (is_reserved_in_geopackage(layer_name_)) layer_name_.insert(0, "layer_");
    dataset_ = copy_other_layers(path, layer_name_, staged, notes);
  }
  if (!dataset_) dataset_.reset(driver->Create(staged.c_str(), 0, 0, 0, GDT_Unknown, nullptr));
  require(dataset_ != nullptr);
  if (is_geopackage()) require(dataset_->StartTransaction() == OGRERR_NONE);
}

void StagedDataset::require(bool succeeded) const {
  if (succeeded && messages_.error.empty()) return;
  fail("Cannot write {}: {}.", path_, messages_.error.empty() ? "GDAL failed" : messages_.error);
}

OGRLayer& StagedDataset::add_layer(const std::string& suffix, OGRSpatialReference* crs,
                                   OGRwkbGeometryType type,
                                   const std::vector<std::unique_ptr<OGRFieldDefn>>& fields) {
  const auto unused = [&](std::string name) {
    const auto has_name = [&](const auto& field) {
      return EQUAL(field->GetNameRef(), name.c_str());
    };
    while (std::ranges::any_of(fields, has_name)) name += '_';
    return name;
  };
  // Without this, GDAL would declare the coordinates to be degrees.
  OGRSpatialReference undefined(R"(LOCAL_CS["Undefined Cartesian SRS"])");
  CPLStringList options;
  if (is_geopackage()) {
    options.SetNameValue("FID", unused("fid").c_str());
    options.SetNameValue("GEOMETRY_NAME", unused("geom").c_str());
    if (crs == nullptr && type != wkbNone) crs = &undefined;
  } else if (is_shapefile()) {
    options.SetNameValue("ENCODING", "UTF-8");
    options.SetNameValue("DBF_DATE_LAST_UPDATE", "2000-01-01");
  } else {
    options.SetNameValue("SPATIAL_INDEX", "NO");  // The index would reorder the features.
  }
  OGRLayer* layer =
      dataset_->CreateLayer((layer_name_ + suffix).c_str(), crs, type, options.List());
  require(layer != nullptr);
  for (int index = 0; index < fields.size(); ++index) {
    OGRFieldDefn field(fields[index].get());
    if (is_shapefile() && field.GetType() == OFTReal && field.GetWidth() == 0) {
      constexpr int longest_double = 24;
      spelled_fields_.push_back(index);
      field.SetSubType(OFSTNone);
      field.SetType(OFTString);
      field.SetWidth(longest_double);
    }
    require(layer->CreateField(&field) == OGRERR_NONE);
  }
  return *layer;
}

void StagedDataset::add_feature(OGRLayer& layer, OGRFeature& feature) {
  if (extension_ == ".fgb") {
    has_stand_in_.push_back(feature.GetGeometryRef() == nullptr ||
                            feature.GetGeometryRef()->IsEmpty());
    if (has_stand_in_.back())
      feature.SetGeometry(stand_in_geometry(layer.GetGeomType(), anchor_).get());
  }
  require(layer.CreateFeature(&feature) == OGRERR_NONE);
}

void StagedDataset::finish(Outputs& outputs, Notes& notes) {
  if (is_geopackage()) require(dataset_->CommitTransaction() == OGRERR_NONE);
  dataset_.reset();
  require(true);
  for (const std::string& warning : messages_.warnings) {
    notes.warnings.push_back(fmt::format("In {}: {}.", path_, warning));
  }
  if (is_shapefile()) {
    for (const std::string part : {".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx"}) {
      const std::string_view bytes = folder_.read("out" + part);
      if (bytes.empty()) {
        outputs.remove_stale(with_extension(path_, part));
      } else if (part == ".dbf" && !spelled_fields_.empty()) {
        std::string dbf(bytes);
        for (const int field : spelled_fields_) retype_dbf_field_as_real(dbf, field);
        outputs.write(with_extension(path_, part), dbf);
      } else {
        outputs.write(with_extension(path_, part), bytes);
      }
    }
  } else if (is_geopackage()) {
    for (const char* journal : {"-wal", "-shm", "-journal"}) outputs.remove_stale(path_ + journal);
  }
  const std::string_view bytes = folder_.read("out" + extension_);
  if (std::ranges::count(has_stand_in_, true) > 0) {
    outputs.write(path_, without_stand_ins(std::string(bytes), has_stand_in_));
  } else {
    outputs.write(path_, bytes);
  }
}

}  // namespace gsom::io
