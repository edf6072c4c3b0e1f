// The PNG and PDF figures.
#include <cairo-pdf.h>
#include <cairo.h>

#include <cmath>
#include <map>

#include "base/fail.hpp"
#include "view/figure/canvas.hpp"
#include "view/theme/scale.hpp"
#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

constexpr int pixels_per_unit = 2;
constexpr double printed_points = printed_millimetres / 25.4 * 72;

struct CairoRelease {
  void operator()(cairo_t* pen) const { cairo_destroy(pen); }
  void operator()(cairo_surface_t* surface) const { cairo_surface_destroy(surface); }
  void operator()(cairo_font_options_t* options) const { cairo_font_options_destroy(options); }
};
template <class T>
using Owned = std::unique_ptr<T, CairoRelease>;

/// A pen on a new surface, which lives as long as the pen.
Owned<cairo_t> pen_on(cairo_surface_t* new_surface) {
  const Owned<cairo_surface_t> surface(new_surface);
  Owned<cairo_t> pen(cairo_create(surface.get()));
  cairo_set_line_cap(pen.get(), CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join(pen.get(), CAIRO_LINE_JOIN_ROUND);
  return pen;
}

cairo_surface_t* new_image(cairo_format_t format, double width, double height) {
  cairo_surface_t* image =
      cairo_image_surface_create(format, static_cast<int>(width * pixels_per_unit),
                                 static_cast<int>(height * pixels_per_unit));
  cairo_surface_set_device_scale(image, pixels_per_unit, pixels_per_unit);
  return image;
}

void set_colour(cairo_t* pen, std::string_view colour, double opacity = 1) {
  const auto [red, green, blue] = rgb_of(colour);
  cairo_set_source_rgba(pen, red / 255.0, green / 255.0, blue / 255.0, opacity);
}

cairo_status_t append_bytes(void* to, const unsigned char* data, unsigned length) {
  static_cast<std::string*>(to)->append(data, data + length);
  return CAIRO_STATUS_SUCCESS;
}

class CairoCanvas final : public Canvas {
 public:
  enum class Format { png, pdf };

  CairoCanvas(Format format, double width, double height, const std::string& title)
      : pdf_(format == Format::pdf),
        page_(pdf_ ? pdf_page(width, height, title)
                   : pen_on(new_image(CAIRO_FORMAT_RGB24, width, height))),
        pen_(page_.get()) {
    set_colour(pen_, paper);
    cairo_paint(pen_);
    const Owned<cairo_font_options_t> options(cairo_font_options_create());
    cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(pen_, options.get());
  }

  void fill(const Path& path, const std::string& colour, Standing standing) override {
    for (const auto& ring : path) {
      trace(ring);
      cairo_close_path(pen_);
    }
    set_line({colour, seam_width});
    cairo_stroke_preserve(pen_);
    if (look_of(standing).textured()) {
      cairo_fill_preserve(pen_);
      cairo_set_source_surface(pen_, tile(standing, is_dark(colour)), 0, 0);
      cairo_pattern_set_extend(cairo_get_source(pen_), CAIRO_EXTEND_REPEAT);
    }
    cairo_fill(pen_);
  }

  void mark(const Path& path, std::string_view colour) override {
    fill(path, std::string(colour), Standing::observed);
  }

  void stroke(const Path& path, const Line& line) override {
    set_line(line);
    for (const auto& points : path) {
      trace(points);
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
    at.x -= extents.x_advance * static_cast<int>(font.align) / 2;
    if (font.halo) {
      cairo_move_to(pen_, at.x, at.y);
      cairo_text_path(pen_, clean.c_str());
      set_line({paper, halo_width, halo_opacity});
      cairo_stroke(pen_);
    }
    cairo_move_to(pen_, at.x, at.y);
    set_colour(pen_, font.colour);
    cairo_show_text(pen_, clean.c_str());
    cairo_new_path(pen_);
  }

  std::string finish() override {
    cairo_surface_t* surface = cairo_get_target(pen_);
    cairo_status_t status = cairo_status(pen_);
    if (status == CAIRO_STATUS_SUCCESS && pdf_) {
      cairo_surface_finish(surface);
      status = cairo_surface_status(surface);
    } else if (status == CAIRO_STATUS_SUCCESS) {
      status = cairo_surface_write_to_png_stream(surface, append_bytes, &bytes_);
    }
    if (status != CAIRO_STATUS_SUCCESS)
      fail("The {} figure could not be drawn: {}. Write an .svg instead.", pdf_ ? "PDF" : "PNG",
           cairo_status_to_string(status));
    return std::move(bytes_);
  }

 private:
  Owned<cairo_t> pdf_page(double width, double height, const std::string& title) {
    const double scale = printed_points / width;
    cairo_surface_t* page =
        cairo_pdf_surface_create_for_stream(append_bytes, &bytes_, printed_points, scale * height);
    cairo_pdf_surface_set_metadata(page, CAIRO_PDF_METADATA_TITLE, printable(title).c_str());
    // With no date, the same result gives the same file.
    cairo_pdf_surface_set_metadata(page, CAIRO_PDF_METADATA_CREATE_DATE, "");
    Owned<cairo_t> pen = pen_on(page);
    cairo_scale(pen.get(), scale, scale);
    return pen;
  }

  void set_line(const Line& line) {
    set_colour(pen_, line.colour, line.opacity);
    cairo_set_line_width(pen_, line.width);
    cairo_set_dash(pen_, &line.dash, line.dash > 0 ? 1 : 0, 0);
    cairo_set_line_cap(pen_, line.dash > 0 ? CAIRO_LINE_CAP_BUTT : CAIRO_LINE_CAP_ROUND);
  }

  void trace(const std::vector<Point>& line) {
    cairo_new_sub_path(pen_);
    for (const Point point : line) cairo_line_to(pen_, point.x, point.y);
  }

  cairo_surface_t* tile(Standing standing, bool dark) {
    Owned<cairo_t>& pen = tiles_[{standing, dark}];
    if (!pen) {
      constexpr cairo_rectangle_t square{0, 0, tile_side, tile_side};
      pen = pen_on(pdf_ ? cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, &square)
                        : new_image(CAIRO_FORMAT_ARGB32, tile_side, tile_side));
      set_colour(pen.get(), dark ? paper : ink);
      for (const Mark& mark : look_of(standing).marks) {
        if (mark.width == 0) continue;
        cairo_move_to(pen.get(), mark.x1, mark.y1);
        cairo_line_to(pen.get(), mark.x2, mark.y2);
        cairo_set_line_width(pen.get(), mark.width);
        cairo_stroke(pen.get());
      }
    }
    return cairo_get_target(pen.get());
  }

  bool pdf_;
  std::string bytes_;  ///< A PDF surface writes to it until the surface is destroyed.
  Owned<cairo_t> page_;
  cairo_t* pen_;
  std::map<std::pair<Standing, bool>, Owned<cairo_t>> tiles_;
};

CanvasMaker cairo_canvas(CairoCanvas::Format format) {
  return [format](double width, double height, const std::string& title) {
    return std::make_unique<CairoCanvas>(format, width, height, title);
  };
}

}  // namespace

CanvasMaker png_canvas() { return cairo_canvas(CairoCanvas::Format::png); }
CanvasMaker pdf_canvas() { return cairo_canvas(CairoCanvas::Format::pdf); }

std::string png_figure(const Areas& areas, const Result& result) {
  return draw_figure(areas, result, png_canvas());
}

std::string pdf_figure(const Areas& areas, const Result& result) {
  return draw_figure(areas, result, pdf_canvas());
}

}  // namespace gsom::view
