#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "view/figure/legend.hpp"
#include "view/figure/lettering.hpp"
#include "view/figure/panel.hpp"
#include "view/theme/contents.hpp"
#include "view/theme/text.hpp"
#include "view/theme/titles.hpp"

namespace gsom::view {
namespace {

constexpr double page_width = 1080, page_margin = 24, text_width = page_width - 2 * page_margin;
constexpr double header_height = 76, heading_height = 30, legend_height = 80, bar_height = 44;
constexpr double legend_left = page_margin + 12, legend_width = 790;
constexpr double note_size = 13, note_height = 18;
constexpr Detail print_detail{1.0 / 6000, 1.0 / 8};

struct FigureMap {
  const Theme& theme;
  const Quantity& quantity;
};

/// The shown theme's maps; or, if no one band or mode was asked for, the first few of them.
std::vector<FigureMap> maps_of(const Contents& contents) {
  constexpr std::size_t most_parts = 9;
  const Presentation& wanted = contents.presentation();
  const bool gallery = wanted.show.empty() && wanted.breaks.empty();
  std::vector<FigureMap> maps;
  for (const Theme& theme : contents.themes()) {
    if (&theme != &contents.shown() && !(gallery && theme.tab == contents.shown().tab)) continue;
    for (const Quantity& quantity : theme.maps)
      if (maps.size() < most_parts) maps.push_back({theme, quantity});
  }
  return maps;
}

class Figure {
 public:
  Figure(const Areas& areas, const Result& result)
      : areas_(with_groups_outlined(areas, result.table)),
        contents_(result),
        cells_(contents_.cells_of(result.presentation.period)),
        maps_(maps_of(contents_)),
        bar_for_each_(&maps_.front().theme != &maps_.back().theme),
        drawing_(make_drawing(*areas.shapes, print_detail, areas.zooms)),
        units_(units_of(drawing_, areas_.units)) {
    arrange_maps();
    find_outlines();
    list_keys();
    list_notes();
  }

  std::string title() const {
    return contents_.title(maps_.size() == 1 ? &maps_[0].quantity : nullptr);
  }
  double height() const { return std::ceil(notes_top() + notes_.size() * note_height + 8); }

  void draw(Canvas& canvas) const {
    draw_header(canvas);
    for (std::size_t i = 0; i < maps_.size(); ++i) {
      const auto [row, column] = std::div(static_cast<int>(i), columns_);
      draw_map(canvas, {page_margin + column * (column_ + page_margin), header_height + row * row_},
               maps_[i]);
    }
    draw_legend(canvas);
    for (std::size_t line = 0; line < notes_.size(); ++line)
      fitted_text(canvas, {page_margin, notes_top() + line * note_height + note_size}, notes_[line],
                  {note_size}, text_width);
  }

 private:
  template <class T>
  std::span<const T> shown(const std::vector<T>& cells) const {
    return cells.empty() ? std::span<const T>()
                         : std::span(cells).subspan(cells_.first, cells_.count);
  }

  void arrange_maps() {
    const int count = static_cast<int>(maps_.size());
    // Wide maps go one above the other.
    const bool wide = drawing_.width > 1.35 * drawing_.height;
    columns_ = count > 4 && !wide ? 3 : count > 2 || (count == 2 && !wide) ? 2 : 1;
    rows_ = (count + columns_ - 1) / columns_;
    column_ = (text_width - (columns_ - 1) * page_margin) / columns_;
    const double tallest = count == 1 ? 860 : count == 2 ? 620 : 1100.0 / rows_;
    units_per_dot_ = std::min(column_ / drawing_.width, tallest / drawing_.height);
    // A lone map's default title already says what it shows.
    const bool titled = count == 1 && contents_.presentation().title.empty();
    heading_ = titled ? 6 : heading_height;
    row_ = heading_ + drawing_.height * units_per_dot_ + 12 + (bar_for_each_ ? bar_height : 0);
  }

  void find_outlines() {
    const ResultTable& table = contents_.table();
    if (contents_.outlines() == Outlines::signals) {
      const auto [column, kinds] = signals_on(contents_.shown(), table);
      const ResultColumn& signal = *table.find(column);
      for (std::size_t cell = cells_.first; cell < cells_.first + cells_.count; ++cell) {
        const int sign =
            (signal.text(cell) == kinds[0].word) - (signal.text(cell) == kinds[1].word);
        signals_.push_back(has_people(contents_.standings()[cell]) ? sign : 0);
      }
    }
    // Regions and larger units, both in dark lines, would be hard to tell apart.
    if (contents_.outlines() != Outlines::regions || !areas_.units.empty()) return;
    for (const double region : shown(table.numbers("region")))
      regions_.push_back(std::isnan(region) ? 0 : region);
    const auto parts_regions = [&](const Border& border) {
      return border.other != outside && regions_[drawing_.areas[border.area].source] !=
                                            regions_[drawing_.areas[border.other].source];
    };
    if (regions_.empty() || std::ranges::none_of(drawing_.borders, parts_regions)) regions_.clear();
  }

  void list_keys() {
    for (const int sign : {1, -1}) {
      if (signals_.empty()) break;
      const Signals::Kind kind = signals_on(contents_.shown(), contents_.table()).kinds[sign < 0];
      const std::string count = counted(std::ranges::count(signals_, sign), "area");
      keys_.push_back({fmt::format("{} ({})", kind.label, count), {}, kind.line});
    }
    for (const Standing standing : all_standings)
      if (standing != Standing::observed &&
          std::ranges::count(shown(contents_.standings()), standing) > 0)
        keys_.push_back({contents_.label_of(standing), standing});
    if (!units_.borders.empty()) keys_.push_back({areas_.unit_name, {}, unit_line});
    if (!regions_.empty()) keys_.push_back({"Edge of a fused region", {}, region_line});
    key_places_ = place_keys(keys_, page_width - page_margin - legend_left);
  }

  void list_notes() {
    const auto add = [&](const std::string& text) {
      for (std::string& line : wrapped(text, note_size, text_width))
        notes_.push_back(std::move(line));
    };
    if (contents_.shown().kind == ThemeKind::measure) add(contents_.remark(cells_));
    const bool of_change = contents_.shown().kind == ThemeKind::change;
    if (of_change && contents_.lacks_baseline(cells_))
      add(std::string(no_baseline_yet));
    else if (const auto fdr = contents_.table().facts.fdr; fdr && !signals_.empty())
      add(fmt::format("About {} % of the {} may be false.", number_text(100 * *fdr),
                      of_change ? "trends" : "signals"));
    add(contents_.presentation().credit);
  }

  double legend_top() const { return header_height + rows_ * row_; }
  double keys_top() const { return legend_top() + legend_height - (bar_for_each_ ? 30 : 0); }
  double notes_top() const {
    return keys_top() + (keys_.empty() ? 0 : key_places_.back().y + key_height);
  }

  void draw_header(Canvas& canvas) const {
    const ResultTable& table = contents_.table();
    std::string facts = counted(std::ssize(table.ids), "area") + ".";
    if (!table.facts.brief.empty()) facts += " " + table.facts.brief + ".";
    if (!table.periods.empty())
      facts = date_in_words(table.periods[contents_.presentation().period]) + ". " + facts;
    fitted_text(canvas, {page_margin, 40}, title(), {24, Align::left, true}, text_width);
    fitted_text(canvas, {page_margin, 63}, facts, {15}, text_width);
  }

  void draw_map(Canvas& canvas, Point corner, const FigureMap& map) const {
    if (heading_ == heading_height)
      fitted_text(canvas, {corner.x, corner.y + 20}, map.quantity.caption, {17, Align::left, true},
                  column_);
    const Point inner{corner.x + (column_ - drawing_.width * units_per_dot_) / 2,
                      corner.y + heading_};
    const std::vector<double> values = contents_.values(map.quantity, cells_);
    Panel panel{drawing_, units_, inner, units_per_dot_, values, shown(contents_.standings())};
    if (map.quantity.fitted) {
      panel.regions = regions_;
      panel.signals = signals_;
    }
    const ColourScale scale = contents_.scale(map.theme, cells_);
    draw_panel(canvas, panel, scale);
    if (bar_for_each_)
      draw_colour_bar(canvas, {corner.x + 12, corner.y + row_ - bar_height}, column_ - 36, scale);
  }

  void draw_legend(Canvas& canvas) const {
    const Theme& theme = contents_.shown();
    fitted_text(canvas, {legend_left, legend_top() + 20}, theme.legend, {15}, legend_width);
    if (!bar_for_each_)
      draw_colour_bar(canvas, {legend_left, legend_top() + 28}, legend_width,
                      contents_.scale(theme, cells_));
    for (std::size_t i = 0; i < keys_.size(); ++i)
      draw_key(canvas, {legend_left + key_places_[i].x, keys_top() + key_places_[i].y}, keys_[i]);
    const auto has_size = [](const DrawnArea& area) { return area.size > 0; };
    if (areas_.has_scale && std::ranges::any_of(drawing_.areas, has_size))
      draw_scale_bar(canvas, {page_width - page_margin, keys_top() - 36},
                     drawing_.metres_per_dot / units_per_dot_);
  }

  Areas areas_;
  Contents contents_;
  Cells cells_;
  std::vector<FigureMap> maps_;
  bool bar_for_each_;  ///< The maps have scales of their own.
  Drawing drawing_;
  Units units_;

  int columns_ = 1, rows_ = 1;
  double column_ = 0, heading_ = 0, row_ = 0, units_per_dot_ = 1;
  std::vector<double> regions_;
  std::vector<int> signals_;
  std::vector<LegendKey> keys_;
  std::vector<Point> key_places_;
  std::vector<std::string> notes_;
};

}  // namespace

std::string draw_figure(const Areas& areas, const Result& result, const CanvasMaker& make_canvas) {
  const Figure figure(areas, result);
  const std::unique_ptr<Canvas> canvas = make_canvas(page_width, figure.height(), figure.title());
  figure.draw(*canvas);
  return canvas->finish();
}

}  // namespace gsom::view
