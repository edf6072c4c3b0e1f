#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "view/figure/layout.hpp"
#include "view/figure/legend.hpp"
#include "view/figure/lettering.hpp"
#include "view/figure/listing_table.hpp"
#include "view/figure/panel.hpp"
#include "view/figure/plan.hpp"
#include "view/theme/text.hpp"
#include "view/theme/titles.hpp"

namespace gsom::view {
namespace {

constexpr double page_width = 1080, page_margin = 24, text_width = page_width - 2 * page_margin;
constexpr double header_height = 76, heading_height = 30, legend_height = 80, bar_height = 44;
constexpr double legend_left = page_margin + 12, legend_width = 790;
constexpr double note_size = 13, note_height = 18;
constexpr Detail print_detail{1.0 / 6000, 1.0 / 8};

class Figure {
 public:
  Figure(const Areas& areas, const Result& result)
      : areas_(with_groups_outlined(areas, result.table)),
        contents_(result),
        plan_(plan_figure(contents_)),
        maps_(plan_.maps),
        bar_for_each_(plan_.kind == FigurePlan::Kind::gallery && maps_.size() > 1 &&
                      contents_.shown().breaks.empty()),
        drawing_(make_drawing(*areas.shapes, print_detail, areas.zooms)),
        units_(units_of(drawing_, areas_.units)) {
    if (const Listing* clusters = find_listing(result.table, "clusters"))
      table_ = ListingTable(printed(*clusters, result.table));
    arrange();
    find_regions();
    list_keys();
    list_notes();
  }

  std::string title() const {
    const bool lone =
        maps_.size() == 1 ||
        (plan_.kind != FigurePlan::Kind::gallery && contents_.shown().kind != ThemeKind::measure) ||
        is_forecast(contents_.table());
    return contents_.title(lone ? maps_[0].quantity : nullptr);
  }
  double height() const { return std::ceil(notes_top() + notes_.size() * note_height + 8); }

  void draw(Canvas& canvas) const {
    draw_header(canvas);
    for (std::size_t i = 0; i < maps_.size(); ++i) draw_map(canvas, layout_.slots[i], maps_[i]);
    draw_legend(canvas);
    table_.draw(canvas, table_is_beside_
                            ? Point{page_width - page_margin - table_.width(), header_height + 12}
                            : Point{legend_left, table_top()});
    for (std::size_t line = 0; line < notes_.size(); ++line)
      fitted_text(canvas, {page_margin, notes_top() + line * note_height + note_size}, notes_[line],
                  {note_size}, text_width);
  }

 private:
  Cells cells_of(const FigureMap& map) const { return contents_.cells_of(map.period); }
  bool of_periods() const { return plan_.kind == FigurePlan::Kind::periods; }
  bool has_one_bar() const { return !bar_for_each_ && contents_.shown().categories.empty(); }

  template <class T>
  static std::span<const T> among(const std::vector<T>& all, Cells cells) {
    return all.empty() ? std::span<const T>() : std::span(all).subspan(cells.first, cells.count);
  }

  void arrange() {
    const int count = static_cast<int>(maps_.size());
    // A lone map's default title already says what it shows.
    const bool titled = count == 1 && contents_.presentation().title.empty();
    heading_ = titled ? 6 : heading_height;
    Room room{{page_margin, header_height},
              text_width,
              page_margin,
              heading_ + 12 + (bar_for_each_ ? bar_height : 0)};
    table_is_beside_ = table_.width() > 0 && table_.width() < text_width / 2 && count == 1 &&
                       drawing_.width < drawing_.height;
    if (table_is_beside_) room.width -= table_.width() + page_margin;
    layout_ = plan_.kind == FigurePlan::Kind::with_verdicts && count == 3
                  ? large_and_two_small(drawing_, room)
                  : grid_layout(drawing_, count, room);
    if (table_is_beside_)
      layout_.bottom = std::max(layout_.bottom, header_height + 12 + table_.height());
  }

  void find_regions() {
    // Regions and larger units, both in dark lines, would be hard to tell apart.
    if (contents_.outlines() != Outlines::regions || !areas_.units.empty() || of_periods()) return;
    for (const double region : among(contents_.numbers("region"), plan_.coloured))
      regions_.push_back(std::isnan(region) ? 0 : region);
    const auto parts_regions = [&](const Border& border) {
      return border.other != outside && regions_[drawing_.areas[border.area].source] !=
                                            regions_[drawing_.areas[border.other].source];
    };
    if (regions_.empty() || std::ranges::none_of(drawing_.borders, parts_regions)) regions_.clear();
  }

  /// The keys of the last map's categories, or else of its outlines.
  void list_flagged() {
    const FigureMap& map = maps_.back();
    const auto with_count = [&](const std::string& label, std::ptrdiff_t count) {
      return of_periods() ? label : fmt::format("{} ({})", label, counted(count, "area"));
    };
    const std::vector<double> values = contents_.values(*map.quantity, cells_of(map));
    const bool of_clusters = map.theme->kind == ThemeKind::cluster;
    for (int place = 0; place < std::ssize(map.theme->categories); ++place) {
      const Category& category = map.theme->categories[place];
      const auto count = std::ranges::count(values, place);
      if (of_clusters && count == 0 && !of_periods()) continue;
      keys_.push_back({with_count(category.label, count), {}, {}, category.colour});
      if (of_clusters && !category.line.colour.empty()) keys_.back().line = category.line;
    }
    if (of_clusters) return;
    for (const Outline& outline : map.outlines) {
      const auto count = std::count(outline.members.begin(), outline.members.end(), true);
      const std::string label =
          outline.number.empty() ? with_count(outline.key, count) : outline.key;
      if (std::ranges::count(keys_, label, &LegendKey::label) == 0)
        keys_.push_back({label, {}, outline.line, {}, outline.pointing});
    }
  }

  void list_keys() {
    list_flagged();
    for (const FigureMap& map : maps_)
      for (const Standing look : contents_.looks(*map.quantity, cells_of(map))) looks_.insert(look);
    for (const Standing look : looks_)
      if (look != Standing::observed) keys_.push_back({label_of(look, contents_.table()), look});
    if (!units_.borders.empty()) keys_.push_back({areas_.unit_name, {}, unit_line});
    if (!regions_.empty()) keys_.push_back({"Edge of a fused region", {}, region_line});
    key_places_ = place_keys(keys_, page_width - page_margin - legend_left);
  }

  void list_notes() {
    const auto add = [&](const std::string& text) {
      for (std::string& line : wrapped(text, note_size, text_width))
        notes_.push_back(std::move(line));
    };
    const ResultTable& table = contents_.table();
    const FigureMap& last = maps_.back();
    if (contents_.shown().kind == ThemeKind::measure && !of_periods())
      add(contents_.remark(plan_.coloured));
    add(plan_.left_out);
    const Theme* verdicts = last.theme->kind == ThemeKind::verdict ? last.theme
                            : last.outlines.empty()                ? nullptr
                                                    : contents_.verdicts_on(*last.theme);
    const bool of_change = last.theme->kind == ThemeKind::change || last.theme->key == "trend";
    if (of_change && contents_.lacks_baseline(cells_of(last)))
      add(std::string(no_baseline_yet));
    else if (verdicts != nullptr && table.facts.fdr)
      add(fmt::format("About {} % of the {} may be false.", number_text(100 * *table.facts.fdr),
                      words::lower(verdicts->tab)));
    if (last.theme->kind == ThemeKind::surprise)
      add("Even a right forecast leaves up to 1 area in 20 under 0.05, so this map is no alarm.");
    if (looks_.contains(Standing::masked)) add(masking_in_words(table));
    if (looks_.contains(Standing::unreliable)) add(unreliability_in_words(table));
    if (const Listing* clusters = find_listing(table, "clusters")) add(clusters->caption);
    add(contents_.presentation().credit);
  }

  double legend_top() const { return layout_.bottom; }
  double keys_top() const { return legend_top() + legend_height - (has_one_bar() ? 0 : 30); }
  double table_top() const {
    return keys_top() + (keys_.empty() ? 0 : key_places_.back().y + key_height) + 8;
  }
  double notes_top() const {
    const bool table_is_under = !table_is_beside_ && table_.height() > 0;
    return table_top() + (table_is_under ? table_.height() : -8);
  }

  void draw_header(Canvas& canvas) const {
    const ResultTable& table = contents_.table();
    std::string facts = counted(std::ssize(table.ids), "area") + ".";
    // A forecast's brief counts all its horizons, and would seem to be about the one shown.
    if (!table.facts.brief.empty() && !is_forecast(table)) facts += " " + table.facts.brief + ".";
    const std::string period = contents_.period_label(contents_.shown());
    const std::string ahead = is_forecast(table) && !contents_.shown().is_still()
                                  ? ", " + counted(maps_[0].period + 1, "period") + " ahead"
                                  : "";
    if (of_periods())
      facts = fmt::format("{}. {}", maps_[0].quantity->caption, facts);
    else if (!period.empty())
      facts = date_in_words(period) + ahead + ". " + facts;
    fitted_text(canvas, {page_margin, 40}, title(), {24, Align::left, true}, text_width);
    fitted_text(canvas, {page_margin, 63}, facts, {15}, text_width);
  }

  void draw_map(Canvas& canvas, const Slot& slot, const FigureMap& map) const {
    const Point corner = slot.corner;
    if (heading_ == heading_height)
      fitted_text(canvas, {corner.x, corner.y + 20}, map.caption, {17, Align::left, true},
                  slot.width);
    const Point inner{corner.x + (slot.width - drawing_.width * slot.units_per_dot) / 2,
                      corner.y + heading_};
    const Cells cells = cells_of(map);
    const std::vector<double> values = contents_.values(*map.quantity, cells);
    const std::vector<Standing> looks = contents_.looks(*map.quantity, cells);
    Panel panel{
        drawing_, units_, inner, slot.units_per_dot, values, among(contents_.standings(), cells),
        looks};
    if (map.quantity->fitted) panel.regions = regions_;
    panel.outlines = map.outlines;
    panel.labelled = slot.width > text_width / 3;
    const ColourScale scale = bar_for_each_ || map.theme != &contents_.shown()
                                  ? contents_.scale(*map.theme, cells)
                                  : scale_;
    draw_panel(canvas, panel, scale);
    if (bar_for_each_)
      draw_colour_bar(canvas, {corner.x + 12, inner.y + drawing_.height * slot.units_per_dot + 12},
                      slot.width - 36, scale);
  }

  void draw_legend(Canvas& canvas) const {
    if (const std::string& legend = contents_.shown().legend; !legend.empty())
      fitted_text(canvas, {legend_left, legend_top() + 20}, legend, {15}, legend_width);
    if (has_one_bar())
      draw_colour_bar(canvas, {legend_left, legend_top() + 28}, legend_width, scale_);
    for (std::size_t i = 0; i < keys_.size(); ++i)
      draw_key(canvas, {legend_left + key_places_[i].x, keys_top() + key_places_[i].y}, keys_[i]);
    const auto has_size = [](const DrawnArea& area) { return area.size > 0; };
    if (!areas_.has_scale || std::ranges::none_of(drawing_.areas, has_size)) return;
    const Slot slot = std::ranges::max(layout_.slots, {}, &Slot::units_per_dot);
    const bool sizes_differ = layout_.slots.back().units_per_dot < slot.units_per_dot;
    const double right = table_is_beside_ ? slot.corner.x + slot.width : page_width - page_margin;
    draw_scale_bar(canvas, {right, keys_top() - 36}, drawing_.metres_per_dot / slot.units_per_dot,
                   sizes_differ ? "the large map" : "");
  }

  Areas areas_;
  Contents contents_;
  FigurePlan plan_;
  const std::vector<FigureMap>& maps_;
  bool bar_for_each_;  ///< The maps have scales of their own.
  Drawing drawing_;
  Units units_;
  ColourScale scale_ = contents_.scale(contents_.shown(), plan_.coloured);

  ListingTable table_;
  bool table_is_beside_ = false;
  Layout layout_;
  double heading_ = 0;
  std::vector<double> regions_;
  std::set<Standing> looks_;  ///< Those that any map has.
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
