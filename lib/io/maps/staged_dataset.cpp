#include "io/maps/staged_dataset.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <filesystem>

#include "base/fail.hpp"

namespace gsom::io {

StagedDataset::StagedDataset(const std::string& path)
    : path_(path), extension_(extension_of(path)) {
  const char* name = is_shapefile() ? "ESRI Shapefile" : is_geopackage() ? "GPKG" : "FlatGeobuf";
  GDALDriver* driver = GetGDALDriverManager()->GetDriverByName(name);
  if (driver == nullptr) fail("Cannot write {}: this GDAL has no {} driver.", path, name);
  // A fixed date makes the same input give the same file.
  CPLSetConfigOption("OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z");
  dataset_.reset(
      driver->Create(folder_.path("out" + extension_).c_str(), 0, 0, 0, GDT_Unknown, nullptr));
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
  std::string name = std::filesystem::path(path_).stem().string() + suffix;
  CPLStringList options;
  if (is_geopackage()) {
    options.SetNameValue("FID", unused("fid").c_str());
    options.SetNameValue("GEOMETRY_NAME", unused("geom").c_str());
    const bool reserved =
        STARTS_WITH_CI(name.c_str(), "gpkg") || STARTS_WITH_CI(name.c_str(), "sqlite_");
    if (reserved || std::ispunct(static_cast<unsigned char>(name[0])) != 0)
      name.insert(0, "layer_");
  } else if (is_shapefile()) {
    options.SetNameValue("ENCODING", "UTF-8");
    options.SetNameValue("DBF_DATE_LAST_UPDATE", "2000-01-01");
  } else {
    options.SetNameValue("SPATIAL_INDEX", "NO");  // The index would reorder the features.
  }
  OGRLayer* layer = dataset_->CreateLayer(name.c_str(), crs, type, options.List());
  require(layer != nullptr);
  for (const auto& field : fields) require(layer->CreateField(field.get()) == OGRERR_NONE);
  return *layer;
}

void StagedDataset::add_feature(OGRLayer& layer, OGRFeature& feature) {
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
      } else {
        outputs.write(with_extension(path_, part), bytes);
      }
    }
  } else if (is_geopackage()) {
    for (const char* journal : {"-wal", "-shm", "-journal"}) outputs.remove_stale(path_ + journal);
  }
  outputs.write(path_, folder_.read("out" + extension_));
}

}  // namespace gsom::io
