#include <cpl_conv.h>
#include <cpl_string.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/gdal/gdal_support.hpp"
#include "io/rasters/pixel_coding.hpp"
#include "io/rasters/raster.hpp"

namespace gsom::io {
namespace {

std::string raster_driver_for(const std::string& path) {
  const std::string extension = extension_of(path);
  if (extension == ".png") return "PNG";
  if (extension == ".jpg" || extension == ".jpeg") return "JPEG";
  return extension == ".tif" || extension == ".tiff" ? "GTiff" : "";
}

bool driver_stores(const std::string& driver, GDALDataType type) {
  return driver == "GTiff" || type == GDT_Byte || (driver == "PNG" && type == GDT_UInt16);
}

/// Statistics describe the old values.
void copy_raster_metadata(GDALMajorObjectH from, GDALMajorObjectH to, const char* domain) {
  CPLStringList kept;
  for (char** item = GDALGetMetadata(from, domain); item != nullptr && *item != nullptr; ++item) {
    if (!STARTS_WITH(*item, "STATISTICS_")) kept.AddString(*item);
  }
  if (!kept.empty()) GDALSetMetadata(to, kept.List(), domain);
}

void copy_georeferencing(GDALDatasetH from, GDALDatasetH to) {
  std::array<double, 6> transform{};
  if (GDALGetGeoTransform(from, transform.data()) == CE_None)
    GDALSetGeoTransform(to, transform.data());
  if (OGRSpatialReferenceH crs = GDALGetSpatialRef(from)) GDALSetSpatialRef(to, crs);
  if (const int count = GDALGetGCPCount(from); count > 0)
    GDALSetGCPs2(to, count, GDALGetGCPs(from), GDALGetGCPSpatialRef(from));
  for (const char* domain : {"", "RPC", "COLOR_PROFILE"}) copy_raster_metadata(from, to, domain);
}

void copy_band_meaning(GDALRasterBandH from, GDALRasterBandH to) {
  GDALSetDescription(to, GDALGetDescription(from));
  GDALSetRasterUnitType(to, GDALGetRasterUnitType(from));
  GDALSetRasterScale(to, GDALGetRasterScale(from, nullptr));
  GDALSetRasterOffset(to, GDALGetRasterOffset(from, nullptr));
  copy_raster_metadata(from, to, "");
}

/// Lays the image out in memory as its format can store it, and has GDAL copy that.
class RasterWriter {
 public:
  RasterWriter(const Raster& raster, const std::string& path, const std::string& type)
      : raster_(raster),
        details_(*raster.details),
        path_(path),
        driver_(raster_driver_for(path)),
        wanted_(type.empty() ? details_.type : GDALGetDataTypeByName(type.c_str())),
        coding_(driver_stores(driver_, wanted_) ? PixelCoding(wanted_)
                                                : PixelCoding::stretched(raster)) {}

  void write(Outputs& outputs, Notes& notes) {
    lay_out();
    CPLStringList options;
    if (driver_ == "JPEG") options.SetNameValue("QUALITY", "95");
    if (driver_ == "GTiff") {
      options.SetNameValue("COMPRESS", "DEFLATE").SetNameValue("BIGTIFF", "IF_SAFER");
      const bool colour = raster_.bands.size() >= 3 && details_.bands[0].colour == GCI_RedBand;
      if (colour) options.SetNameValue("PHOTOMETRIC", "RGB");
    }
    CPLSetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES");
    const MemoryFolder folder;
    RasterHandle copy(GDALCreateCopy(GDALGetDriverByName(driver_.c_str()),
                                     folder.path("out").c_str(), image_.get(), FALSE,
                                     options.List(), nullptr, nullptr));
    require(copy != nullptr);
    copy.reset();
    require(messages_.error.empty());

    outputs.write(path_, folder.read("out"));
    for (const std::string sidecar : {".aux.xml", ".msk", ".ovr"}) {
      const std::string_view bytes = folder.read("out" + sidecar);
      bytes.empty() ? outputs.remove_stale(path_ + sidecar) : outputs.write(path_ + sidecar, bytes);
    }
    note_losses(notes);
  }

 private:
  void require(bool succeeded) const {
    if (!succeeded) fail("Cannot write {}: {}.", path_, messages_.error);
  }

  void put(GDALRasterBandH band, std::vector<double> values) const {
    require(GDALRasterIO(band, GF_Write, 0, 0, raster_.columns, raster_.rows, values.data(),
                         raster_.columns, raster_.rows, GDT_Float64, 0, 0) == CE_None);
  }

  GDALRasterBandH add_band(GDALColorInterp colour) const {
    require(GDALAddBand(image_.get(), coding_.type(), nullptr) == CE_None);
    GDALRasterBandH band = GDALGetRasterBand(image_.get(), GDALGetRasterCount(image_.get()));
    GDALSetRasterColorInterpretation(band, colour);
    return band;
  }

  void lay_out() {
    image_.reset(GDALCreate(GDALGetDriverByName("MEM"), "", raster_.columns, raster_.rows, 0,
                            coding_.type(), nullptr));
    require(image_ != nullptr);
    if (details_.source) copy_georeferencing(details_.source.get(), image_.get());
    const int count = static_cast<int>(raster_.bands.size());
    const bool has_alpha = !details_.alpha.empty() && driver_ != "JPEG";
    for (int index = 0; index < count; ++index) {
      add_values(index);
      if (has_alpha && index + 1 == details_.alpha_position) add_alpha();
    }
    if (has_alpha || !(unmarked_ || details_.masked)) return;
    if (driver_ == "PNG") {
      put(add_band(GCI_AlphaBand), presence(coding_.nearest(65535)));
    } else {
      require(GDALCreateDatasetMaskBand(image_.get(), GMF_PER_DATASET) == CE_None);
      put(GDALGetMaskBand(GDALGetRasterBand(image_.get(), 1)), presence(255));
    }
  }

  void add_values(int index) {
    const BandDetails& details = details_.bands[index];
    GDALRasterBandH band = add_band(details.colour);
    if (details.source != nullptr && coding_.keeps_units()) copy_band_meaning(details.source, band);
    std::optional<double> no_data;
    // JPEG would blur a no-data value away.
    if (details.no_data && driver_ != "JPEG" && coding_.keeps_units() &&
        coding_.holds(*details.no_data)) {
      no_data = coding_.nearest(*details.no_data);
      GDALSetRasterNoDataValue(band, *no_data);
    }
    std::vector<double> values = raster_.bands[index];
    auto hidden = details.hidden.begin();
    for (double& value : values) {
      if (std::isnan(value)) {
        const double was = *hidden++;
        value = no_data && !std::isfinite(was) ? *no_data : coding_.nearest(was);
        unmarked_ = unmarked_ || (!no_data && std::isfinite(value));
      } else {
        value = coding_.encode(value, no_data);
      }
    }
    put(band, std::move(values));
  }

  void add_alpha() const {
    const auto opaque = [](GDALDataType type) { return type == GDT_UInt16 ? 65535.0 : 255.0; };
    std::vector<double> alpha = details_.alpha;
    for (double& value : alpha) value = value * opaque(coding_.type()) / opaque(details_.type);
    put(add_band(GCI_AlphaBand), std::move(alpha));
  }

  /// `present` where any band has data, and 0 elsewhere.
  std::vector<double> presence(double present) const {
    std::vector<double> mask(raster_.bands[0].size());
    for (const auto& band : raster_.bands) {
      for (std::size_t pixel = 0; pixel < mask.size(); ++pixel) {
        if (!std::isnan(band[pixel])) mask[pixel] = present;
      }
    }
    return mask;
  }

  void note_losses(Notes& notes) const {
    const auto warn = [&](const std::string& loss) {
      notes.warnings.push_back(fmt::format("In {}, {}.", path_, loss));
    };
    if (!driver_stores(driver_, wanted_)) {
      warn(fmt::format(
          "{:.6g} is black and {:.6g} white, as {} cannot hold {}. A .tif keeps the values",
          coding_.black(), coding_.white(), driver_, GDALGetDataTypeName(wanted_)));
    } else if (coding_.clipped() > 0) {
      warn(fmt::format("the range of {} cuts off {}. A .tif with --type float32 keeps them",
                       GDALGetDataTypeName(wanted_), words::counted(coding_.clipped(), "value")));
    }
    if (driver_ == "JPEG" && !details_.alpha.empty()) warn("transparency is lost. A .png keeps it");
    const char* turn = GDALGetMetadataItem(image_.get(), "EXIF_Orientation", "");
    if (driver_ != "JPEG" && turn != nullptr && std::string_view(turn) != "1")
      warn("the photograph's orientation tag is lost, so it may show turned. A .jpg keeps it");
  }

  const Raster& raster_;
  const RasterDetails& details_;
  std::string path_, driver_;
  GDALDataType wanted_;
  PixelCoding coding_;
  GdalMessages messages_;
  RasterHandle image_;
  bool unmarked_ = false;  ///< Whether some pixel without data would look like any other.
};

}  // namespace

bool is_raster_output(const std::string& path) { return !raster_driver_for(path).empty(); }

bool is_pixel_type(const std::string& name) {
  constexpr std::array names{"byte", "uint16", "int16", "uint32", "int32", "float32", "float64"};
  return std::ranges::count(names, words::lower(name)) > 0;
}

void check_raster_output(const Raster& raster, const std::string& path, const std::string& type) {
  const std::string driver = raster_driver_for(path);
  if (driver != "GTiff" && raster.bands.size() != 1 && raster.bands.size() != 3) {
    fail("Cannot write {}: the image has {} bands, and {} holds 1 or 3. Write a .tif.", path,
         raster.bands.size(), driver);
  }
  if (!type.empty() && !driver_stores(driver, GDALGetDataTypeByName(type.c_str())))
    fail("Cannot write {}: {} does not hold {}. Write a .tif.", path, driver, type);
}

void write_raster(const Raster& raster, const std::string& path, const std::string& type,
                  Outputs& outputs, Notes& notes) {
  start_gdal();
  check_raster_output(raster, path, type);
  RasterWriter(raster, path, type).write(outputs, notes);
}

}  // namespace gsom::io
