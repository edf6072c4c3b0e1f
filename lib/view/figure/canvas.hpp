#pragma once

#include <memory>
#include <string>
#include <vector>

#include "gsom/contiguity.hpp"
#include "gsom/trend_filter.hpp"

namespace gsom::view {

using Path = std::vector<std::vector<Point>>;

enum class Align { left, centre, right };

struct Font {
  double size = 13;
  Align align = Align::left;
  bool bold = false;
};

/// What a figure is drawn on. Colours are "#rrggbb", y runs down, and the page starts white.
class Canvas {
 public:
  virtual ~Canvas() = default;

  /// Fills with `colour` and the texture of `status`. An edge in the same colour hides the seams
  /// that anti-aliasing leaves between neighbours.
  virtual void fill(const Path& path, const std::string& colour, AreaStatus status) = 0;
  virtual void stroke(const Path& path, const std::string& colour, double width,
                      double opacity) = 0;
  /// `at` is on the baseline.
  virtual void text(Point at, const std::string& text, Font font) = 0;
  /// The file's bytes.
  virtual std::string finish() = 0;
};

inline constexpr double seam_width = 0.3;
inline constexpr double printed_millimetres = 180;
inline constexpr const char* ink = "#222222";

std::unique_ptr<Canvas> svg_canvas(double width, double height, const std::string& title);
std::unique_ptr<Canvas> png_canvas(double width, double height);

}  // namespace gsom::view
