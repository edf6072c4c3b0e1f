#include "view/curve/curve_view.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

std::string html_list(const std::string& heading, const std::vector<std::string>& items) {
  std::string html;
  for (const std::string& item : items) html += "<li>" + markup_escaped(item) + "</li>\n";
  return html.empty() ? "" : fmt::format("<h2>{}</h2>\n<ul>\n{}</ul>\n", heading, html);
}

std::string table_of_kinks(const CurveView& curve) {
  constexpr int most_rows = 500, digits = 4;
  const auto kinks = std::ranges::count(curve.marks, true, &CurveView::Mark::kink);
  std::string html = fmt::format("<h2>{}</h2>\n", counted(kinks, curve.steps ? "step" : "kink"));
  if (kinks == 0) return html;
  html += fmt::format("<table>\n<tr><th>{}</th><th>Trend</th></tr>\n",
                      markup_escaped(curve.position_name));
  for (int rows = 0; const CurveView::Mark& mark : curve.marks) {
    if (!mark.kink || ++rows > most_rows) continue;
    html += fmt::format("<tr><td>{}</td><td>{}</td></tr>\n", markup_escaped(mark.label),
                        std::isnan(mark.trend) ? "" : number_text(mark.trend, digits));
  }
  html += "</table>\n";
  if (kinks > most_rows) html += fmt::format("<p>The first {} are listed.</p>\n", most_rows);
  return html;
}

}  // namespace

CurveView::CurveView(const Result& result, std::string position,
                     const std::vector<std::string>& dates)
    : title(result.presentation.title),
      brief(result.table.facts.brief + "."),
      credit(result.presentation.credit),
      position_name(std::move(position)),
      value_name(result.value_name),
      dated(!dates.empty()),
      steps(result.table.find("region") != nullptr) {
  const ResultTable& table = result.table;
  const ResultColumn* rate = table.find("rate");
  if (title.empty()) title = fmt::format("The trend of {}", value_name);
  if (rate != nullptr) value_name += ", " + rate->unit;
  if (!result.presentation.legend.empty()) value_name = result.presentation.legend;

  const auto &positions = table.numbers("position"),
             &structure = table.numbers(steps ? "region" : "kink");
  const auto &observed = table.numbers(rate ? "raw_rate" : "observed"),
             &trend = table.numbers(rate ? "rate" : "filtered");
  std::vector<int> rows(positions.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, {}, [&](int row) { return positions[row]; });
  for (int last = rows[0]; const int row : rows) {
    const bool kink = positions[row] != positions[last] &&
                      (steps ? structure[row] > structure[last] : structure[row] == 1);
    marks.push_back({positions[row], observed[row], trend[row], kink,
                     !kink   ? ""
                     : dated ? dates[row]
                             : fmt::format("{}", positions[row])});
    last = row;
  }
}

std::string curve_page(const CurveView& curve, const std::vector<std::string>& summary,
                       const Notes& notes) {
  const std::string figure = curve_figure(curve, svg_canvas());
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{}</title>
<style>
body {{ max-width: 70rem; margin: auto; padding: 1rem; font: 1rem/1.5 system-ui, sans-serif; color: {}; }}
svg {{ width: 100%; height: auto; }}
th, td {{ padding: 0 1rem; text-align: right; }}
</style>
</head>
<body>
{}{}{}{}{}</body>
</html>
)",
                     markup_escaped(curve.title), ink, figure.substr(figure.find("<svg")),
                     html_list("Warnings", notes.warnings), html_list("The fit", summary),
                     html_list("Notes", notes.notices), table_of_kinks(curve));
}

}  // namespace gsom::view
