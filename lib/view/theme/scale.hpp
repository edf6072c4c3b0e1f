#pragma once

#include <cmath>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gsom::view {

/// Classes of values and their colours. Class i runs from edges[i] up to, but not including,
/// edges[i + 1]; the last includes its upper edge. There is no class if there was no value.
struct ColourScale {
  std::vector<double> edges;
  std::vector<std::string> labels;   ///< One for each edge; empty at an open end.
  std::vector<std::string> colours;  ///< "#rrggbb", one for each class.
  /// A value this little below an edge counts as on it, so that the solver's last digits cannot
  /// speckle a flat region.
  double slack = 0;

  const std::string& colour_of(double value) const;
};

/// ColorBrewer's YlOrRd and PuBu, which run from light to dark, and RdBu, which diverges. `chance`
/// diverges too, but stays pale below its middle, so that the eye goes to what is above.
enum class Ramp { warm, cool, blue_red, chance };

/// Light to dark, with round edges near the quantiles of both sets together. NaN is ignored.
ColourScale sequential_scale(std::span<const double> observed, std::span<const double> filtered,
                             Ramp ramp = Ramp::warm);

/// As sequential_scale(), but `baseline` has a pale class to itself, with blues below it.
ColourScale scale_around(double baseline, std::span<const double> observed,
                         std::span<const double> filtered);

/// Blue to red, symmetric about zero. Sizes below `noise` count as zero.
ColourScale diverging_scale(std::span<const double> values, double noise);

/// Likewise, but in equal steps, as suits a smooth wave. Some value must be other than zero.
ColourScale even_scale(std::span<const double> values);

/// Blue to red about 1, with a ratio and its inverse equally far from the middle.
ColourScale ratio_scale(std::span<const double> ratios);

/// The same classes for every map of probabilities, dark only where they are high.
ColourScale probability_scale();

/// For the chance of a count at least as high as the one seen: dark where it is small.
ColourScale surprise_scale(const std::vector<double>& breaks);

/// Merges neighbouring classes until at most `classes` are left.
ColourScale coarsened(const ColourScale& fine, std::size_t classes);

/// The values that a quantity can take, and the one about which a diverging ramp turns.
struct Domain {
  double least = -INFINITY, middle = 0, most = INFINITY;
};

/// Classes between rising `breaks`, and an open one at each end that the domain goes beyond. The
/// colours do not depend on the data, so maps with the same breaks can be compared.
ColourScale scale_with_breaks(const std::vector<double>& breaks, Ramp ramp, Domain domain);

struct Rgb {
  int red, green, blue;
};
Rgb rgb_of(std::string_view colour);

/// Whether marks on `colour` need to be white to be seen.
bool is_dark(const std::string& colour);

}  // namespace gsom::view
