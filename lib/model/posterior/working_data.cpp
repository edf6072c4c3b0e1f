#include "model/posterior/working_data.hpp"

#include "model/posterior/family.hpp"

namespace gsom::posterior {

WorkingData::WorkingData(Observations given, double dispersion, bool known_errors)
    : data(std::move(given)), noise_is_known(data.counts() || known_errors) {
  const auto used = (data.size.array() > 0).eval();
  if (data.counts()) {
    if (dispersion == 1) return;
    // A suppressed range still has to hold a whole number.
    const auto hidden = (data.upper.array() > data.value.array()).eval();
    data.value = hidden.select((data.value / dispersion).array().floor(), data.value / dispersion);
    data.upper = hidden.select((data.upper / dispersion).array().ceil(), std::nan(""));
    data.size /= dispersion;
  } else if (used.any()) {
    const double weight = data.size.sum();
    mean_weight = weight / static_cast<double>(used.count());
    centre = used.select(data.value, 0).matrix().dot(data.size) / weight;
    const Vector away = used.select(data.value.array() - centre, 0);
    scale = away.cwiseProduct(data.size.cwiseSqrt()).stableNorm() / std::sqrt(weight);
    constexpr double rounding = 1e-13;
    if (!(scale > rounding * std::abs(centre)))
      scale = known_errors ? 1 / std::sqrt(mean_weight) : 1;
    if (known_errors) mean_weight = dispersion / (scale * scale);
    data.value = (data.value.array() - centre) / scale;
    data.size /= mean_weight;
  }
}

Observations with_offset(Observations data, const Vector& offset) {
  Family::of(data.loss).take_out(offset, data);
  return data;
}

}  // namespace gsom::posterior
