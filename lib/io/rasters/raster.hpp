#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/notes.hpp"
#include "io/files/outputs.hpp"

/// Images and rasters, through GDAL. Failures throw InputError.
namespace gsom::io {

struct RasterDetails;

struct Raster {
  int rows = 0;
  int columns = 0;
  /// Row by row, with NaN where a pixel has no data or is fully transparent. Alpha is not a band.
  std::vector<std::vector<double>> bands;
  bool whole_numbers = false;  ///< Whether the file stores integers.
  /// What the file had besides: type, alpha, no-data, georeferencing.
  std::shared_ptr<const RasterDetails> details;
};

/// A palette is expanded to grey or colour.
Raster read_raster(const std::string& path, Notes& notes);

/// An image of Float64 values, with no georeferencing and no missing data. Three bands are colour.
Raster plain_raster(int rows, int columns, std::vector<std::vector<double>> bands);

/// Whether the extension is that of PNG, JPEG or GeoTIFF.
bool is_raster_output(const std::string& path);
/// Whether `name` is one of byte, uint16, int16, uint32, int32, float32 and float64.
bool is_pixel_type(const std::string& name);

/// Fails if write_raster() would. `type` is a pixel type, or empty for the input's.
void check_raster_output(const Raster& raster, const std::string& path, const std::string& type);
void write_raster(const Raster& raster, const std::string& path, const std::string& type,
                  Outputs& outputs, Notes& notes);

}  // namespace gsom::io
