// Written directly, because Cairo's SVG turns text into outlines that no one can edit or search.
#include <fmt/core.h>

#include <cmath>
#include <iterator>

#include "view/figure/canvas.hpp"
#include "view/theme/scale.hpp"
#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

/// Relative steps between points rounded to a twentieth of a unit, which is 9 µm in print.
std::string path_data(const Path& path, bool closed) {
  constexpr double parts = 20;
  std::string data;
  for (const auto& line : path) {
    Point pen;
    int written = 0;
    for (const Point point : line) {
      const Point next{std::round(point.x * parts), std::round(point.y * parts)};
      if (written > 0 && next.x == pen.x && next.y == pen.y) continue;
      data += written == 0 ? 'M' : written == 1 ? 'l' : ' ';
      fmt::format_to(std::back_inserter(data), "{} {}", (next.x - pen.x) / parts,
                     (next.y - pen.y) / parts);
      pen = next;
      ++written;
    }
    if (closed) data += 'z';
  }
  return data;
}

class SvgCanvas final : public Canvas {
 public:
  SvgCanvas(double width, double height, const std::string& title) {
    add("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    add(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{}mm" height="{:.1f}mm" )"
        R"(viewBox="0 0 {} {}" role="img" font-family="Helvetica, Arial, sans-serif" )"
        R"(fill="{}" stroke-width="{}" stroke-linejoin="round" stroke-linecap="round">)",
        printed_millimetres, printed_millimetres * height / width, width, height, ink, seam_width);
    add("<title>{}</title>\n<defs>", markup_escaped(title));
    for (const Standing standing : all_standings)
      for (const bool dark : {false, true})
        if (look_of(standing).textured()) add_pattern(standing, dark);
    add("</defs>");
    add(R"(<rect width="{}" height="{}" fill="#ffffff"/>)", width, height);
  }

  void fill(const Path& path, const std::string& colour, Standing standing) override {
    const std::string data = path_data(path, true);
    add(R"(<path fill="{0}" stroke="{0}" d="{1}"/>)", colour, data);
    if (look_of(standing).textured())
      add(R"svg(<path fill="url(#{})" d="{}"/>)svg", pattern_id(standing, is_dark(colour)), data);
  }

  void mark(const Path& path, std::string_view colour) override {
    for (const auto& ring : path) {
      std::string points;
      for (const auto [x, y] : ring) points += fmt::format("{:.2f},{:.2f} ", x, y);
      add(R"(<polygon fill="{}" points="{}"/>)", colour, points);
    }
  }

  void stroke(const Path& path, const Line& line) override {
    const std::string dashes =
        line.dash > 0 ? fmt::format(R"( stroke-dasharray="{}" stroke-linecap="butt")", line.dash)
                      : "";
    // XML parsers refuse very long attributes.
    constexpr std::size_t most_lines = 2000;
    for (std::size_t first = 0; first < path.size(); first += most_lines) {
      const Path part(path.begin() + first,
                      path.begin() + std::min(path.size(), first + most_lines));
      add(R"(<path fill="none" stroke="{}" stroke-width="{:.3g}" stroke-opacity="{}"{} d="{}"/>)",
          line.colour, line.width, line.opacity, dashes, path_data(part, false));
    }
  }

  void text(Point at, const std::string& text, Font font) override {
    constexpr std::array anchors{"start", "middle", "end"};
    // With paint-order, the halo is part of the text, and follows it when it is edited.
    const std::string halo =
        font.halo
            ? fmt::format(
                  R"( stroke="{}" stroke-width="{}" stroke-opacity="{}" paint-order="stroke")",
                  paper, halo_width, halo_opacity)
            : "";
    add(R"(<text x="{:.1f}" y="{:.1f}" font-size="{:.3g}" text-anchor="{}"{}{}{}>{}</text>)", at.x,
        at.y, font.size, anchors[static_cast<int>(font.align)],
        font.bold ? R"( font-weight="bold")" : "", halo,
        font.colour == ink ? "" : fmt::format(R"( fill="{}")", font.colour), markup_escaped(text));
  }

  std::string finish() override { return std::move(svg_) + "</svg>\n"; }

 private:
  template <class... Args>
  void add(fmt::format_string<Args...> line, Args&&... args) {
    fmt::format_to(std::back_inserter(svg_), line, std::forward<Args>(args)...);
    svg_ += '\n';
  }

  static std::string pattern_id(Standing standing, bool dark) {
    return fmt::format("{}-on-{}", look_of(standing).name, dark ? "dark" : "light");
  }

  void add_pattern(Standing standing, bool dark) {
    add(R"(<pattern id="{0}" width="{1}" height="{1}" patternUnits="userSpaceOnUse">)",
        pattern_id(standing, dark), tile_side);
    for (const Mark& mark : look_of(standing).marks)
      if (mark.width > 0)
        add(R"(<line x1="{}" y1="{}" x2="{}" y2="{}" stroke-width="{}" stroke="{}"/>)", mark.x1,
            mark.y1, mark.x2, mark.y2, mark.width, dark ? paper : ink);
    add("</pattern>");
  }

  std::string svg_;
};

}  // namespace

CanvasMaker svg_canvas() {
  return [](double width, double height, const std::string& title) {
    return std::make_unique<SvgCanvas>(width, height, title);
  };
}

std::string svg_figure(const Areas& areas, const Result& result) {
  return draw_figure(areas, result, svg_canvas());
}

}  // namespace gsom::view
