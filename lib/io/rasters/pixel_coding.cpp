#include "io/rasters/pixel_coding.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace gsom::io {

PixelCoding::PixelCoding(GDALDataType type)
    : type_(type),
      whole_(GDALDataTypeIsInteger(type) != 0),
      least_(GDALAdjustValueToDataType(type, -DBL_MAX, nullptr, nullptr)),
      most_(GDALAdjustValueToDataType(type, DBL_MAX, nullptr, nullptr)) {}

PixelCoding PixelCoding::stretched(const Raster& raster) {
  double low = HUGE_VAL, high = -HUGE_VAL;
  for (const auto& band : raster.bands) {
    for (const double value : band) {
      low = std::fmin(low, value);
      high = std::fmax(high, value);
    }
  }
  PixelCoding coding(GDT_Byte);
  for (const double white : {1.0, 255.0, 65535.0}) {
    // A restored image overshoots a little.
    if (low >= -white / 8 && high > white / 4 && high <= white * 9 / 8) {
      coding.gain_ = 255 / white;
      return coding;
    }
  }
  if (low <= high) coding.black_ = low;
  if (low < high) coding.gain_ = 255 / (high - low);
  return coding;
}

bool PixelCoding::holds(double number) const {
  return whole_ ? nearest(number) == number : !std::isfinite(number) || std::abs(number) <= most_;
}

double PixelCoding::nearest(double number) const {
  if (!std::isfinite(number) && !whole_) return number;
  if (std::isnan(number)) return 0;
  const double within = std::clamp(number, least_, most_);
  return whole_ ? std::round(within) : type_ == GDT_Float32 ? static_cast<float>(within) : within;
}

double PixelCoding::encode(double value, std::optional<double> no_data) {
  const double exact = (value - black_) * gain_, stored = nearest(exact);
  if (exact < least_ - 0.5 || exact > most_ + 0.5) ++clipped_;
  if (stored != no_data) return stored;
  // GDAL takes a float within a few roundings of the no-data value for it.
  const double step = whole_ ? 1 : std::max<double>(1e-6 * std::abs(stored), FLT_MIN);
  const bool up = stored == least_ || (exact >= stored && stored < most_);
  return up ? stored + step : stored - step;
}

}  // namespace gsom::io
