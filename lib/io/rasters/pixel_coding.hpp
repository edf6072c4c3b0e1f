#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "io/rasters/raster.hpp"
#include "io/rasters/raster_details.hpp"

namespace gsom::io {

/// How values become the numbers that a file of some type stores.
class PixelCoding {
 public:
  /// Values keep their units.
  explicit PixelCoding(GDALDataType type);
  /// Bytes, for a picture of values that they cannot hold. Black and white are 0 and 1, 255 or
  /// 65535 if one of those suits the values, and else their least and greatest.
  static PixelCoding stretched(const Raster& raster);

  GDALDataType type() const { return type_; }
  double black() const { return black_; }
  double white() const { return black_ + 255 / gain_; }
  bool keeps_units() const { return black_ == 0 && gain_ == 1; }
  bool holds(double number) const;

  /// Rounded and clipped, and moved one step if it would be mistaken for `no_data`.
  double encode(double value, std::optional<double> no_data);
  double nearest(double number) const;
  /// How many values encode() has had to clip.
  std::size_t clipped() const { return clipped_; }

 private:
  GDALDataType type_;
  bool whole_;
  double least_, most_;
  double black_ = 0, gain_ = 1;
  std::size_t clipped_ = 0;
};

}  // namespace gsom::io
