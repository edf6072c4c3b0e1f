#pragma once

#include <gdal.h>

#include <memory>
#include <optional>
#include <type_traits>
#include <vector>

namespace gsom::io {

struct CloseRaster {
  void operator()(GDALDatasetH dataset) const { GDALClose(dataset); }
};
using RasterHandle = std::unique_ptr<std::remove_pointer_t<GDALDatasetH>, CloseRaster>;

struct BandDetails {
  GDALColorInterp colour = GCI_Undefined;
  GDALRasterBandH source = nullptr;  ///< For its name, unit and scale. Null if it was a palette.
  std::optional<double> no_data;
  std::vector<double> hidden;  ///< What the file has in its pixels without data, in their order.
};

struct RasterDetails {
  RasterHandle source;  ///< For its georeferencing and metadata. May be null.
  GDALDataType type = GDT_Float64;
  std::vector<BandDetails> bands;
  std::vector<double> alpha;  ///< Empty if there is none.
  int alpha_position = 0;     ///< The number of bands before it.
  bool masked = false;        ///< Whether a mask, rather than a value or alpha, marks missing data.
};

}  // namespace gsom::io
