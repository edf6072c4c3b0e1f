#include <cpl_conv.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/memory.hpp"
#include "io/gdal/gdal_drivers.hpp"
#include "io/gdal/gdal_support.hpp"
#include "io/rasters/raster.hpp"
#include "io/rasters/raster_details.hpp"

namespace gsom::io {
namespace {

std::string_view structure_item(GDALRasterBandH band, const char* name) {
  const char* value = GDALGetMetadataItem(band, name, "IMAGE_STRUCTURE");
  return value != nullptr ? value : "";
}

class RasterReader {
 public:
  RasterReader(std::string path, Notes& notes) : path_(std::move(path)), notes_(notes) {}

  Raster read() {
    open();
    GDALDatasetH dataset = details_->source.get();
    const int count = GDALGetRasterCount(dataset);
    details_->type = GDT_Byte;
    for (int index = 1; index <= count; ++index) {
      GDALRasterBandH band = GDALGetRasterBand(dataset, index);
      const GDALColorInterp colour = GDALGetRasterColorInterpretation(band);
      if (colour == GCI_PaletteIndex && GDALGetRasterColorTable(band) != nullptr) {
        expand_palette(band);
      } else if (colour == GCI_AlphaBand && index > 1 && details_->alpha.empty()) {
        details_->alpha = numbers_of(band);
        details_->alpha_position = static_cast<int>(raster_.bands.size());
      } else {
        add_band(band, colour);
      }
    }
    for (std::size_t index = 0; index < raster_.bands.size(); ++index) hide_missing(index);
    raster_.whole_numbers = GDALDataTypeIsInteger(details_->type) != 0;
    raster_.details = details_;
    return std::move(raster_);
  }

 private:
  void open() {
    std::error_code ignored;
    if (!std::filesystem::exists(path_, ignored)) fail("{} does not exist.", path_);
    if (!std::filesystem::is_regular_file(path_, ignored)) fail("{} is not a file.", path_);
    // Otherwise the rest of a JPEG that was cut short is read as grey.
    CPLSetConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE");
    CPLSetConfigOption("AAIGRID_DATATYPE", "Float64");
    details_->source.reset(GDALOpenEx(std::filesystem::absolute(path_).c_str(), GDAL_OF_RASTER,
                                      raster_drivers.data(), nullptr, nullptr));
    GDALDatasetH dataset = details_->source.get();
    if (dataset == nullptr || GDALGetRasterCount(dataset) == 0) {
      fail("{} cannot be read as an image{}. A PNG, JPEG or GeoTIFF file was expected.", path_,
           messages_.error.empty() ? "" : ": " + messages_.error);
    }
    raster_.rows = GDALGetRasterYSize(dataset);
    raster_.columns = GDALGetRasterXSize(dataset);
    const double values = 1.0 * raster_.rows * raster_.columns * GDALGetRasterCount(dataset);
    if (values > limits::nodes) {
      fail(
          "{} has {:.0f} values in {} rows and {} columns, above the limit of {}. Cut it into "
          "tiles.",
          path_, values, raster_.rows, raster_.columns, limits::nodes);
    }
    require_memory(24 * values, "The image");
    if (GDALGetMetadata(dataset, "SUBDATASETS") != nullptr)
      notes_.warnings.push_back(
          fmt::format("{} has several pages. Only the first is used.", path_));
    warn_of_unread_mask();
  }

  void warn_of_unread_mask() {
    std::error_code ignored;
    const std::string mask = path_ + ".msk";
    if (!std::filesystem::exists(mask, ignored)) return;
    if (GDALIdentifyDriver(std::filesystem::absolute(mask).c_str(), nullptr) != nullptr) return;
    notes_.warnings.push_back(fmt::format(
        "{} is not an image that gsom reads, so it hides no pixel. Convert it with gdal_translate.",
        mask));
  }

  std::vector<double> stored_in(GDALRasterBandH band) const {
    std::vector<double> values(static_cast<std::size_t>(raster_.rows) * raster_.columns);
    if (GDALRasterIO(band, GF_Read, 0, 0, raster_.columns, raster_.rows, values.data(),
                     raster_.columns, raster_.rows, GDT_Float64, 0, 0) != CE_None) {
      fail("{} is damaged or cut short: {}. Fetch it again.", path_, messages_.error);
    }
    return values;
  }

  std::vector<double> numbers_of(GDALRasterBandH band) {
    GDALDataType type = GDALGetRasterDataType(band);
    if (GDALDataTypeIsComplex(type) != 0) {
      fail("{} holds complex numbers ({}), where real ones were expected.", path_,
           GDALGetDataTypeName(type));
    }
    std::vector<double> values = stored_in(band);
    if (structure_item(band, "PIXELTYPE") == "SIGNEDBYTE") {
      type = GDT_Int16;
      for (double& value : values) value -= value > 127 ? 256 : 0;
    }
    // Written back in 8 bits, a picture of fewer would be nearly black.
    const std::string_view bits = structure_item(band, "NBITS");
    if (bits == "1" || bits == "2" || bits == "4") {
      widening_ = 255 / ((1 << (bits[0] - '0')) - 1);
      for (double& value : values) value *= widening_;
    }
    details_->type = GDALDataTypeUnion(details_->type, type);
    return values;
  }

  void add_band(GDALRasterBandH band, GDALColorInterp colour) {
    raster_.bands.push_back(numbers_of(band));
    BandDetails& details = details_->bands.emplace_back(BandDetails{colour, band, {}, {}});
    int declared = 0;
    const double no_data = GDALGetRasterNoDataValue(band, &declared);
    if (declared != 0) details.no_data = no_data * widening_;
    details_->masked = details_->masked || GDALGetMaskFlags(band) == GMF_PER_DATASET;
  }

  void expand_palette(GDALRasterBandH band) {
    GDALColorTableH table = GDALGetRasterColorTable(band);
    const std::vector<double> indices = stored_in(band), mask = stored_in(GDALGetMaskBand(band));
    std::array<std::vector<double>, 4> planes;
    for (std::size_t pixel = 0; pixel < indices.size(); ++pixel) {
      GDALColorEntry entry{};
      GDALGetColorEntryAsRGB(table, static_cast<int>(indices[pixel]), &entry);
      planes[0].push_back(entry.c1);
      planes[1].push_back(entry.c2);
      planes[2].push_back(entry.c3);
      planes[3].push_back(mask[pixel] == 0 ? 0 : entry.c4);
    }
    const bool grey = planes[0] == planes[1] && planes[0] == planes[2];
    for (int plane = 0; plane < (grey ? 1 : 3); ++plane) {
      raster_.bands.push_back(std::move(planes[plane]));
      details_->bands.emplace_back().colour =
          grey ? GCI_GrayIndex : static_cast<GDALColorInterp>(GCI_RedBand + plane);
    }
    if (std::ranges::min(planes[3]) < 255) details_->alpha = std::move(planes[3]);
    details_->alpha_position = static_cast<int>(raster_.bands.size());
    notes_.notices.push_back(
        fmt::format("The palette of {} is expanded to {}.", path_, grey ? "grey" : "colour"));
  }

  void hide_missing(std::size_t index) {
    BandDetails& band = details_->bands[index];
    std::vector<double>& values = raster_.bands[index];
    const int flags = band.source != nullptr ? GDALGetMaskFlags(band.source) : GMF_ALL_VALID;
    const bool has_mask = (flags & (GMF_ALL_VALID | GMF_ALPHA)) == 0;
    const auto mask = has_mask ? stored_in(GDALGetMaskBand(band.source)) : std::vector<double>();
    // A mask hides the no-data value from GDAL, and a PNG's transparent colour spans all bands.
    const bool by_value = (flags & GMF_NODATA) == 0 && band.no_data;
    for (std::size_t pixel = 0; pixel < values.size(); ++pixel) {
      const double value = values[pixel];
      if (std::isfinite(value) && !(has_mask && mask[pixel] == 0) &&
          !(by_value && value == *band.no_data) &&
          (details_->alpha.empty() || details_->alpha[pixel] != 0)) {
        if (std::abs(value) >= 1e38) refuse_undeclared(value, pixel);
        continue;
      }
      band.hidden.push_back(value);
      values[pixel] = std::nan("");
    }
  }

  [[noreturn]] void refuse_undeclared(double value, std::size_t pixel) const {
    fail(
        "{} has {} in row {}, column {}, which looks like a no-data value that the file does not "
        "declare. Declare it with gdal_translate -a_nodata.",
        path_, value, pixel / raster_.columns + 1, pixel % raster_.columns + 1);
  }

  std::string path_;
  Notes& notes_;
  GdalMessages messages_;
  Raster raster_;
  std::shared_ptr<RasterDetails> details_ = std::make_shared<RasterDetails>();
  int widening_ = 1;
};

}  // namespace

Raster read_raster(const std::string& path, Notes& notes) {
  start_gdal();
  return RasterReader(path, notes).read();
}

Raster plain_raster(int rows, int columns, std::vector<std::vector<double>> bands) {
  const auto details = std::make_shared<RasterDetails>();
  details->bands.resize(bands.size());
  for (int index = 0; bands.size() == 3 && index < 3; ++index)
    details->bands[index].colour = static_cast<GDALColorInterp>(GCI_RedBand + index);
  return {rows, columns, std::move(bands), false, details};
}

}  // namespace gsom::io
