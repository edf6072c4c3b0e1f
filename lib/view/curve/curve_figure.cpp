#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <set>
#include <utility>

#include "view/curve/curve_view.hpp"
#include "view/drawing/box.hpp"
#include "view/figure/lettering.hpp"
#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

constexpr double plot_page_width = 1080, plot_page_height = 620, plot_margin = 24;
constexpr double plot_left = 100, plot_right = 1030, plot_top = 112, plot_bottom = 530;
constexpr double plot_text_width = plot_page_width - 2 * plot_margin;
constexpr Line grid_line{"#e0e0e0", 0.8}, trend_line{"#0050c8", 2.2};
constexpr Line data_dots{"#777777", 4, 0.7}, kink_dots{"#d55e00", 8};
constexpr double wanted_ticks = 7;

struct Tick {
  double at;
  std::string label;
};

/// At multiples of 1, 2 or 5 times a power of ten.
std::vector<Tick> number_ticks(double low, double high) {
  const double rough = (high - low) / wanted_ticks,
               power = std::pow(10, std::floor(std::log10(rough)));
  const double step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : 2);
  std::vector<Tick> ticks;
  for (int count = 0; count <= 2 * wanted_ticks; ++count) {
    const double at = (std::ceil(low / step) + count) * step + 0.0;
    if (at <= high) ticks.push_back({at, fmt::format("{:.12g}", at)});
  }
  return ticks;
}

/// At the starts of months or years, or for a short curve at days.
std::vector<Tick> date_ticks(double low, double high) {
  using namespace std::chrono;
  const auto date_of = [](double day) {
    return year_month_day(sys_days(days(std::lround(std::floor(day)))));
  };
  const auto label_of = [](year_month_day date) {
    return fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  };
  std::vector<Tick> ticks;
  constexpr double days_a_month = 30.4;
  const double rough = (high - low) / wanted_ticks;
  if (rough < days_a_month / 2) {
    for (double day = std::ceil(low); day <= high; day += std::ceil(rough))
      ticks.push_back({day, label_of(date_of(day))});
    return ticks;
  }
  int step = 12 * static_cast<int>(std::ceil(rough / days_a_month / 12));
  for (const int shorter : {6, 3, 2, 1}) step = shorter * days_a_month >= rough ? shorter : step;
  for (year_month month = date_of(low).year() / January;; month += months(step)) {
    const auto day = static_cast<double>(sys_days(month / 1).time_since_epoch().count());
    if (day > high) return ticks;
    const std::string label = label_of(month / 1);
    if (day >= low) ticks.push_back({day, label.substr(0, label.size() - (step >= 12 ? 6 : 3))});
  }
}

class CurvePlot {
 public:
  CurvePlot(const CurveView& curve, Canvas& canvas) : curve_(curve), canvas_(canvas) {
    for (const CurveView::Mark& mark : curve.marks) {
      for (const double value : {mark.observed, mark.trend}) {
        if (std::isfinite(value)) box_.add(Point{mark.position, value});
      }
    }
    if (box_.empty()) box_.add(Point{});
    const auto widen = [](double& low, double& high, double share) {
      const double margin = high > low ? share * (high - low) : std::max(1.0, std::abs(low));
      low -= margin;
      high += margin;
    };
    widen(box_.left, box_.right, 0.01);
    widen(box_.bottom, box_.top, 0.04);
  }

  void draw() const {
    fitted_text(canvas_, {plot_margin, 40}, curve_.title, {24, Align::left, true}, plot_text_width);
    fitted_text(canvas_, {plot_margin, 63}, curve_.brief, {15}, plot_text_width);
    draw_axes();
    draw_dots(data_dots, [](const auto& mark) { return mark.observed; });
    draw_trend();
    draw_dots(kink_dots, [](const auto& mark) { return mark.kink ? mark.trend : std::nan(""); });
    draw_keys();
    fitted_text(canvas_, {plot_margin, plot_page_height - 12}, curve_.credit, {}, plot_text_width);
  }

 private:
  Point place(double position, double value) const {
    return {plot_left + (position - box_.left) / box_.width() * (plot_right - plot_left),
            plot_bottom - (value - box_.bottom) / box_.height() * (plot_bottom - plot_top)};
  }
  /// A line's round ends make a dot of a very short one.
  static std::vector<Point> dot_at(Point point) { return {point, {point.x + 0.1, point.y}}; }

  void draw_axes() const {
    for (const Tick& tick : number_ticks(box_.bottom, box_.top)) {
      const double y = place(0, tick.at).y;
      canvas_.stroke({{{plot_left, y}, {plot_right, y}}}, grid_line);
      fitted_text(canvas_, {plot_left - 8, y + 4}, tick.label, {13, Align::right}, plot_left - 12);
    }
    for (const Tick& tick : (curve_.dated ? date_ticks : number_ticks)(box_.left, box_.right)) {
      const double x = place(tick.at, 0).x;
      canvas_.stroke({{{x, plot_top}, {x, plot_bottom}}}, grid_line);
      canvas_.text({x, plot_bottom + 20}, tick.label, {13, Align::centre});
    }
    fitted_text(canvas_, {plot_left, plot_top - 12}, curve_.value_name, {15}, plot_text_width / 2);
    fitted_text(canvas_, {(plot_left + plot_right) / 2, plot_bottom + 48}, curve_.position_name,
                {15, Align::centre}, plot_text_width);
  }

  /// Dots that would all but cover one another are drawn once, so that a long curve stays small.
  template <class Value>
  void draw_dots(const Line& look, Value value_of) const {
    Path dots;
    std::set<std::pair<long, long>> taken;
    for (const CurveView::Mark& mark : curve_.marks) {
      if (!std::isfinite(value_of(mark))) continue;
      const Point at = place(mark.position, value_of(mark));
      if (taken.emplace(std::lround(2 * at.x / look.width), std::lround(2 * at.y / look.width))
              .second)
        dots.push_back(dot_at(at));
    }
    canvas_.stroke(dots, look);
  }

  void draw_trend() const {
    constexpr double visible = 0.3;
    std::vector<Point> line;
    for (const CurveView::Mark& mark : curve_.marks) {
      if (!std::isfinite(mark.trend)) continue;
      const Point at = place(mark.position, mark.trend);
      if (!line.empty() && std::hypot(at.x - line.back().x, at.y - line.back().y) < visible)
        continue;
      if (curve_.steps && mark.kink && !line.empty()) line.push_back({at.x, line.back().y});
      line.push_back(at);
    }
    canvas_.stroke({line}, trend_line);
  }

  void draw_keys() const {
    constexpr double key_width = 90, y = plot_top - 17;
    double x = plot_right - 3 * key_width + 20;
    for (const auto& [label, look] :
         std::array{std::pair{"Data", data_dots}, std::pair{"Trend", trend_line},
                    std::pair{curve_.steps ? "Step" : "Kink", kink_dots}}) {
      const bool is_line = look.colour == trend_line.colour;
      canvas_.stroke({is_line ? std::vector<Point>{{x - 12, y}, {x + 6, y}} : dot_at({x, y})},
                     look);
      canvas_.text({x + 12, y + 5}, label, {});
      x += key_width;
    }
  }

  const CurveView& curve_;
  Canvas& canvas_;
  Box box_;
};

}  // namespace

std::string curve_figure(const CurveView& curve, const CanvasMaker& make_canvas) {
  const auto canvas = make_canvas(plot_page_width, plot_page_height, curve.title);
  CurvePlot(curve, *canvas).draw();
  return canvas->finish();
}

}  // namespace gsom::view
