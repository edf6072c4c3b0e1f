#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "view/theme/look.hpp"
#include "view/view.hpp"

namespace gsom::view {

using Path = std::vector<std::vector<Point>>;

enum class Align { left, centre, right };

struct Font {
  double size = 13;
  Align align = Align::left;
  bool bold = false;
  bool halo = false;  ///< A white edge, for text on a map.
  std::string_view colour = ink;
};

/// What a figure is drawn on. Colours are "#rrggbb", y runs down, and the page starts white.
class Canvas {
 public:
  virtual ~Canvas() = default;

  /// Fills with `colour` and the texture of `standing`. An edge in the same colour hides the seams
  /// that anti-aliasing leaves between neighbours.
  virtual void fill(const Path& path, const std::string& colour, Standing standing) = 0;
  /// Fills a symbol, which is neither an area nor a swatch.
  virtual void mark(const Path& path, std::string_view colour) = 0;
  virtual void stroke(const Path& path, const Line& line) = 0;
  /// `at` is on the baseline.
  virtual void text(Point at, const std::string& text, Font font) = 0;
  /// The file's bytes.
  virtual std::string finish() = 0;
};

inline constexpr double seam_width = 0.3, halo_width = 2.4, halo_opacity = 0.85;
inline constexpr double printed_millimetres = 180;

using CanvasMaker =
    std::function<std::unique_ptr<Canvas>(double width, double height, const std::string& title)>;

/// The last two need Cairo, and so are only built with the command.
CanvasMaker svg_canvas();
CanvasMaker png_canvas();
CanvasMaker pdf_canvas();

/// Lays out the figure, draws it on a canvas of the size that it needs, and returns the bytes.
std::string draw_figure(const Areas& areas, const Result& result, const CanvasMaker& make_canvas);

/// A closed rectangle.
inline Path rectangle(Point corner, double width, double height) {
  const auto [x, y] = corner;
  return {{corner, {x + width, y}, {x + width, y + height}, {x, y + height}, corner}};
}

}  // namespace gsom::view
