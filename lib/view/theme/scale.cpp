#include "view/theme/scale.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "base/read_number.hpp"
#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

// By Cynthia Brewer, Penn State; the chances' is from her Blues and OrRd. All are safe for
// colour-blind readers.
using Colours = std::array<const char*, 9>;
constexpr Colours warm_ramp{"#ffffcc", "#ffeda0", "#fed976", "#feb24c", "#fd8d3c",
                            "#fc4e2a", "#e31a1c", "#bd0026", "#800026"};
constexpr Colours cool_ramp{"#fff7fb", "#ece7f2", "#d0d1e6", "#a6bddb", "#74a9cf",
                            "#3690c0", "#0570b0", "#045a8d", "#023858"};
constexpr Colours long_blue_red_ramp{"#2166ac", "#4393c3", "#92c5de", "#d1e5f0", "#f7f7f7",
                                     "#fddbc7", "#f4a582", "#d6604d", "#b2182b"};
constexpr Colours chance_ramp{"#c6dbef", "#d2e3f3", "#deebf7", "#eaf1f8", "#f7f7f7",
                              "#fdd49e", "#fc8d59", "#d7301f", "#7f0000"};
constexpr std::array blue_red_ramp{"#2166ac", "#67a9cf", "#d1e5f0", "#f7f7f7",
                                   "#fddbc7", "#ef8a62", "#b2182b"};
constexpr int middle_colour = 4, last_colour = 8;

const Colours& colours_of(Ramp ramp) {
  static constexpr std::array all{warm_ramp, cool_ramp, long_blue_red_ramp, chance_ramp};
  return all[static_cast<int>(ramp)];
}

/// The colour at `place` on the ramp, from 0 to `last_colour`, blended where it falls between two.
std::string colour_at(Ramp ramp, double place) {
  const int below = std::min(static_cast<int>(place), last_colour - 1);
  const Rgb from = rgb_of(colours_of(ramp)[below]), to = rgb_of(colours_of(ramp)[below + 1]);
  const auto blend = [&](int a, int b) { return std::lround(std::lerp(a, b, place - below)); };
  return fmt::format("#{:02x}{:02x}{:02x}", blend(from.red, to.red), blend(from.green, to.green),
                     blend(from.blue, to.blue));
}

// The darkest classes hold fewer areas, so that dark means unusual.
constexpr std::array warm_quantiles{0.0, 0.1, 0.23, 0.38, 0.54, 0.69, 0.82, 0.91, 0.97, 1.0};

double power_below(double value) { return std::pow(10, std::floor(std::log10(value))); }

/// Drops the binary noise from a multiple of a round step.
double tidy(double value) {
  const std::string text = fmt::format("{:.14g}", value);
  read_number(text.data(), text.data() + text.size(), value);
  return value + 0.0;
}

/// The roundest number in [low, high] near `wish`, with steps no finer than about `finest`.
double roundest(double low, double wish, double high, double finest) {
  for (double power = 10 * power_below(std::max(std::abs(wish), finest));; power /= 10)
    for (const double step : {power, power / 2}) {
      const double near = std::round(wish / step) * step;
      if ((low <= near && near <= high) || !(step > finest)) return tidy(near);
    }
}

double quantile(const std::vector<double>& sorted, double share) {
  return sorted[std::lround(share * static_cast<double>(sorted.size() - 1))];
}

/// Rounds away from the data, to a step that suits the gap to the next edge.
double outer_edge(double value, double direction, double gap, double slack) {
  const double step = power_below(std::max(gap / 2, 100 * slack));
  return tidy(direction * std::ceil((direction * value - slack) / step) * step);
}

void label_edges(ColourScale& scale) {
  for (const double edge : scale.edges) scale.labels.push_back(number_text(edge, 12));
}

/// Skewed data leave a top class in which an outbreak looks like a merely high rate. This splits it
/// in equal ratios, and makes room by dropping the edges that part the most alike classes.
void split_long_tail(std::vector<double>& edges) {
  constexpr double widest_ratio = 3;
  constexpr int most_parts = 3;
  const double from = edges[edges.size() - 2], ratio = edges.back() / from;
  if (edges.front() < 0 || !(from > 0 && ratio > widest_ratio)) return;
  const int parts = static_cast<int>(
      std::min<double>(most_parts, std::ceil(std::log(ratio) / std::log(widest_ratio))));
  for (int part = 1; part < parts; ++part) {
    const double wish = from * std::pow(ratio, 1.0 * part / parts);
    edges.insert(edges.end() - 1, roundest(0.8 * wish, wish, 1.25 * wish, wish / 30));
  }
  while (edges.size() > warm_ramp.size() + 1) {
    std::size_t needless = 2;
    for (std::size_t i = 3; i + 1 < edges.size(); ++i)
      if (edges[i + 1] / edges[i - 1] < edges[needless + 1] / edges[needless - 1]) needless = i;
    edges.erase(edges.begin() + needless);
  }
}

}  // namespace

const std::string& ColourScale::colour_of(double value) const {
  const auto inner = edges.begin() + 1;
  return colours[std::upper_bound(inner, edges.end() - 1, value + slack) - inner];
}

ColourScale coarsened(const ColourScale& fine, std::size_t classes) {
  if (fine.colours.size() <= classes) return fine;
  ColourScale coarse;
  for (std::size_t i = 0; i <= classes; ++i) {
    const std::size_t kept = (i * fine.colours.size() + classes / 2) / classes;
    coarse.edges.push_back(fine.edges[kept]);
    coarse.labels.push_back(fine.labels[kept]);
    if (i < classes) coarse.colours.push_back(fine.colours[kept]);
  }
  return coarse;
}

ColourScale sequential_scale(std::span<const double> observed, std::span<const double> filtered,
                             Ramp ramp) {
  std::vector<double> sorted(observed.begin(), observed.end());
  sorted.insert(sorted.end(), filtered.begin(), filtered.end());
  std::erase_if(sorted, [](double value) { return !std::isfinite(value); });
  if (sorted.empty()) return {};
  std::ranges::sort(sorted);
  const double least = sorted.front(), most = sorted.back(), range = most - least;
  const double magnitude = std::max(std::abs(least), std::abs(most));
  if (!(range > 1e-9 * magnitude && range > 1e-290 && magnitude < 1e300)) {
    const std::string label = number_text(most, 6);
    return {
        {least, most}, {range > 1e290 ? number_text(least) : label, label}, {colours_of(ramp)[3]}};
  }

  ColourScale scale;
  const double bulk = quantile(sorted, 0.9) - quantile(sorted, 0.1);
  scale.slack = std::max(1e-6 * (bulk > 1e-6 * range ? bulk : range), 1e-13 * magnitude);
  scale.edges = {least};
  for (std::size_t i = 1; i + 1 < warm_quantiles.size(); ++i) {
    const double share = warm_quantiles[i];
    double wish = quantile(sorted, share);
    // Filtered values crowd together, and thin classes there would make much of nothing.
    const double level = std::max(std::abs(wish), std::abs(quantile(sorted, 0.5)));
    const double narrowest = std::max(std::min(0.2 * level, bulk / 12), 100 * scale.slack);
    if (i == 1) wish = std::max(wish, least + 1.5 * narrowest);
    const double low = quantile(sorted, share - (share - warm_quantiles[i - 1]) / 3);
    const double high = quantile(sorted, share + (warm_quantiles[i + 1] - share) / 3);
    const double edge = roundest(std::min(i == 1 ? wish : low, wish - narrowest / 2), wish,
                                 std::max(high, wish + narrowest / 2), narrowest / 4);
    if (edge >= scale.edges.back() + 0.8 * narrowest && edge < most - scale.slack)
      scale.edges.push_back(edge);
  }
  // Data with few distinct values leave gaps between the quantiles; the highest must still show.
  const double from = scale.edges.back(), gap = most - from;
  const bool piled_at_top = most - quantile(sorted, 0.91) < gap / 4 && gap > range / 8;
  if (scale.edges.size() < 3 || piled_at_top) {
    scale.edges.push_back(roundest(from + gap / 4, from + gap / 2, most - gap / 4, gap / 30));
  }
  scale.edges.push_back(outer_edge(most, 1, most - scale.edges.back(), scale.slack));
  scale.edges.front() = outer_edge(least, -1, scale.edges[1] - least, scale.slack);
  split_long_tail(scale.edges);

  const std::size_t classes = scale.edges.size() - 1;
  const double stride = std::min(3.0, (warm_ramp.size() - 1.0) / (classes - 1.0));
  for (std::size_t i = 0; i < classes; ++i)
    scale.colours.emplace_back(colours_of(ramp)[std::lround(stride * i)]);
  label_edges(scale);
  return scale;
}

ColourScale scale_around(double baseline, std::span<const double> observed,
                         std::span<const double> filtered) {
  ColourScale plain = sequential_scale(observed, filtered);
  if (plain.colours.size() < 2) return plain;
  ColourScale scale;
  // The page keeps only seven digits of each value.
  scale.slack = std::max(plain.slack, 1e-6 * std::abs(baseline));
  std::vector<double> lower, higher;
  for (const auto values : {observed, filtered}) {
    for (const double value : values) {
      if (value < baseline - scale.slack) lower.push_back(value);
      if (value > baseline + 2 * scale.slack) higher.push_back(value);
    }
  }
  const auto add_edge = [&](double edge, const std::string& label) {
    scale.edges.push_back(edge);
    scale.labels.push_back(label);
  };

  const ColourScale cold = coarsened(sequential_scale(lower, {}), 3);
  for (std::size_t i = 0; i < cold.colours.size(); ++i) {
    add_edge(cold.edges[i], cold.labels[i]);
    scale.colours.emplace_back(blue_red_ramp[i]);
  }
  add_edge(baseline, number_text(baseline, 4));
  add_edge(baseline + 2 * scale.slack, number_text(baseline, 4));
  scale.colours.emplace_back(blue_red_ramp[3]);
  // The two palest warm colours are too like the baseline's.
  const ColourScale hot = coarsened(sequential_scale(higher, {}), lower.empty() ? 7 : 5);
  const std::size_t steps = std::max<std::size_t>(hot.colours.size(), 2) - 1;
  for (std::size_t i = 0; i < hot.colours.size(); ++i) {
    add_edge(hot.edges[i + 1], hot.labels[i + 1]);
    scale.colours.emplace_back(warm_ramp[2 + 6 * i / steps]);
  }
  return scale;
}

ColourScale diverging_scale(std::span<const double> values, double noise) {
  std::vector<double> sizes;
  for (const double value : values)
    if (std::isfinite(value) && std::abs(value) > std::max(noise, 1e-290))
      sizes.push_back(std::abs(value));
  if (sizes.empty()) return {{0, 0}, {"0", "0"}, {blue_red_ramp[3]}};
  std::ranges::sort(sizes);

  std::vector<double> steps;
  for (const double share : {0.3, 0.7, 0.93}) {
    const double wish = quantile(sizes, share);
    const double edge = roundest(0.8 * wish, wish, 1.2 * wish, wish / 30);
    if (edge < 0.999 * sizes.back() && (steps.empty() || edge > steps.back()))
      steps.push_back(edge);
  }
  if (steps.empty()) steps.push_back(tidy(power_below(sizes.back() / 2)));
  steps.push_back(outer_edge(sizes.back(), 1, sizes.back() - steps.back(), 1e-9 * sizes.back()));

  ColourScale scale;
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) scale.edges.push_back(-*step);
  scale.edges.insert(scale.edges.end(), steps.begin(), steps.end());
  const std::size_t unused = 4 - steps.size();
  scale.colours.assign(blue_red_ramp.begin() + unused, blue_red_ramp.end() - unused);
  label_edges(scale);
  return scale;
}

ColourScale even_scale(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::fmax(largest, std::abs(value));
  const double wish = largest / 9, half_step = roundest(0.7 * wish, wish, 1.2 * wish, wish / 30);
  std::vector<double> breaks;
  for (int halves = -7; halves <= 7; halves += 2) breaks.push_back(tidy(halves * half_step));
  return scale_with_breaks(breaks, Ramp::blue_red, {});
}

ColourScale ratio_scale(std::span<const double> ratios) {
  // The edges above 1, for ever wider spreads. The first keeps a flat map pale.
  constexpr std::array<std::array<double, 4>, 5> ladders{{{1.05, 1.1, 1.25, 1.5},
                                                          {1.1, 1.25, 1.5, 2},
                                                          {1.1, 1.4, 2, 3},
                                                          {1.25, 2, 3, 5},
                                                          {1.25, 2, 4, 10}}};
  constexpr double share_inside = 0.93;
  std::vector<double> factors{1};
  for (const double ratio : ratios)
    if (ratio > 0) factors.push_back(std::max(ratio, 1 / ratio));
  std::ranges::sort(factors);
  const double spread = quantile(factors, share_inside);
  const auto ladder = std::find_if(ladders.begin(), ladders.end() - 1,
                                   [&](const auto& edges) { return edges.back() >= spread; });
  std::vector<double> breaks;
  for (const double edge : *ladder) {
    breaks.insert(breaks.begin(), tidy(std::round(100 / edge) / 100));
    breaks.push_back(edge);
  }
  return scale_with_breaks(breaks, Ramp::blue_red, {0, 1});
}

ColourScale probability_scale() {
  return scale_with_breaks({0, 0.05, 0.2, 0.8, 0.95, 0.99, 1}, Ramp::chance, {0, 0.5, 1});
}

ColourScale surprise_scale(const std::vector<double>& breaks) {
  const std::vector<double> usual{0, 0.001, 0.01, 0.05, 1};
  ColourScale scale = scale_with_breaks(breaks.empty() ? usual : breaks, Ramp::warm, {0, 0, 1});
  const double steps = std::max<double>(1, std::ssize(scale.colours) - 1);
  for (std::size_t i = 0; i < scale.colours.size(); ++i)
    scale.colours[i] = colour_at(Ramp::chance, std::lerp(last_colour, middle_colour, i / steps));
  return scale;
}

ColourScale scale_with_breaks(const std::vector<double>& breaks, Ramp ramp, Domain domain) {
  ColourScale scale{breaks, {}, {}};
  label_edges(scale);
  constexpr double far = std::numeric_limits<double>::max();
  if (domain.least < breaks.front()) {
    scale.edges.insert(scale.edges.begin(), -far);
    scale.labels.insert(scale.labels.begin(), "");
  }
  if (domain.most > breaks.back() || scale.edges.size() == 1) {
    scale.edges.push_back(far);
    scale.labels.emplace_back();
  }
  scale.slack = far;
  for (const double edge : breaks)
    if (edge != 0) scale.slack = std::min(scale.slack, 1e-9 * std::abs(edge));
  if (scale.slack == far) scale.slack = 0;

  const int classes = static_cast<int>(scale.edges.size()) - 1;
  int below = 0, above = 0;
  for (int i = 0; i < classes; ++i) {
    below += scale.edges[i + 1] <= domain.middle;
    above += scale.edges[i] >= domain.middle;
  }
  const double stride = 1.0 * middle_colour / std::max({below, above, 1});
  for (int i = 0; i < classes; ++i) {
    double place = middle_colour;
    if (ramp == Ramp::warm || ramp == Ramp::cool)
      place = 1.0 * last_colour * i / std::max(1, classes - 1);
    else if (i < below)
      place -= stride * (below - i);
    else if (i >= classes - above)
      place += stride * (i + 1 - (classes - above));
    scale.colours.push_back(colour_at(ramp, place));
  }
  return scale;
}

Rgb rgb_of(std::string_view colour) {
  const int rgb = std::stoi(std::string(colour.substr(1)), nullptr, 16);
  return {rgb >> 16, rgb >> 8 & 255, rgb & 255};
}

bool is_dark(const std::string& colour) {
  const auto [red, green, blue] = rgb_of(colour);
  return 0.3 * red + 0.59 * green + 0.11 * blue < 110;
}

}  // namespace gsom::view
