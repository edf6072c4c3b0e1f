#include <cairo.h>

#include <cmath>
#include <map>

#include "base/fail.hpp"
#include "view/figure/canvas.hpp"
#include "view/theme/look.hpp"
#include "view/theme/scale.hpp"
#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

constexpr int pixels_per_unit = 2;

struct CairoRelease {
  void operator()(cairo_t* pen) const { cairo_destroy(pen); }
  void operator()(cairo_surface_t* surface) const { cairo_surface_destroy(surface); }
  void operator()(cairo_font_options_t* options) const { cairo_font_options_destroy(options); }
};
template <class T>
using Owned = std::unique_ptr<T, CairoRelease>;

/// A pen on a new image, which lives as long as the pen.
Owned<cairo_t> new_image(cairo_format_t format, double width, double height) {
  const Owned<cairo_surface_t> image(
      cairo_image_surface_create(format, static_cast<int>(width * pixels_per_unit),
                                 static_cast<int>(height * pixels_per_unit)));
  cairo_surface_set_device_scale(image.get(), pixels_per_unit, pixels_per_unit);
  Owned<cairo_t> pen(cairo_create(image.get()));
  cairo_set_line_cap(pen.get(), CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join(pen.get(), CAIRO_LINE_JOIN_ROUND);
  return pen;
}

void set_colour(cairo_t* pen, const std::string& colour, double opacity = 1) {
  const int rgb = std::stoi(colour.substr(1), nullptr, 16);
  cairo_set_source_rgba(pen, (rgb >> 16) / 255.0, (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0,
                        opacity);
}

class PngCanvas final : public Canvas {
 public:
  PngCanvas(double width, double height)
      : image_(new_image(CAIRO_FORMAT_RGB24, width, height)), pen_(image_.get()) {
    set_colour(pen_, "#ffffff");
    cairo_paint(pen_);
    const Owned<cairo_font_options_t> options(cairo_font_options_create());
    cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(pen_, options.get());
  }

  void fill(const Path& path, const std::string& colour, AreaStatus status) override {
    for (const auto& ring : path) {
      trace(ring);
      cairo_close_path(pen_);
    }
    set_colour(pen_, colour);
    cairo_set_line_width(pen_, seam_width);
    cairo_stroke_preserve(pen_);
    if (status != AreaStatus::observed) {
      cairo_fill_preserve(pen_);
      cairo_set_source_surface(pen_, tile(status, is_dark(colour)), 0, 0);
      cairo_pattern_set_extend(cairo_get_source(pen_), CAIRO_EXTEND_REPEAT);
    }
    cairo_fill(pen_);
  }

  void stroke(const Path& path, const std::string& colour, double width, double opacity) override {
    set_colour(pen_, colour, opacity);
    cairo_set_line_width(pen_, width);
    for (const auto& line : path) {
      trace(line);
      cairo_stroke(pen_);
    }
  }

  void text(Point at, const std::string& text, Font font) override {
    const std::string clean = printable(text);
    cairo_select_font_face(pen_, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           font.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(pen_, 0.92 * font.size);  // DejaVu is wider than the SVG's Helvetica.
    cairo_text_extents_t extents;
    cairo_text_extents(pen_, clean.c_str(), &extents);
    cairo_move_to(pen_, at.x - extents.x_advance * static_cast<int>(font.align) / 2, at.y);
    set_colour(pen_, ink);
    cairo_show_text(pen_, clean.c_str());
    cairo_new_path(pen_);
  }

  std::string finish() override {
    std::string bytes;
    const auto append = [](void* to, const unsigned char* data, unsigned length) {
      static_cast<std::string*>(to)->append(data, data + length);
      return CAIRO_STATUS_SUCCESS;
    };
    cairo_status_t status = cairo_status(pen_);
    if (status == CAIRO_STATUS_SUCCESS)
      status = cairo_surface_write_to_png_stream(cairo_get_target(pen_), append, &bytes);
    if (status != CAIRO_STATUS_SUCCESS)
      fail("The PNG figure could not be drawn: {}. Write an .svg instead.",
           cairo_status_to_string(status));
    return bytes;
  }

 private:
  void trace(const std::vector<Point>& line) {
    cairo_new_sub_path(pen_);
    for (const Point point : line) cairo_line_to(pen_, point.x, point.y);
  }

  cairo_surface_t* tile(AreaStatus status, bool dark) {
    Owned<cairo_t>& pen = tiles_[{status, dark}];
    if (!pen) {
      pen = new_image(CAIRO_FORMAT_ARGB32, tile_side, tile_side);
      set_colour(pen.get(), dark ? "#ffffff" : ink);
      for (const Mark& mark : look_of(status).marks) {
        cairo_move_to(pen.get(), mark.x1, mark.y1);
        cairo_line_to(pen.get(), mark.x2, mark.y2);
        cairo_set_line_width(pen.get(), mark.width);
        cairo_stroke(pen.get());
      }
    }
    return cairo_get_target(pen.get());
  }

  Owned<cairo_t> image_;
  cairo_t* pen_;
  std::map<std::pair<AreaStatus, bool>, Owned<cairo_t>> tiles_;
};

}  // namespace

std::unique_ptr<Canvas> png_canvas(double width, double height) {
  return std::make_unique<PngCanvas>(width, height);
}

}  // namespace gsom::view
