#include "jobs/write_views.hpp"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "base/fail.hpp"
#include "base/settings.hpp"
#include "base/words.hpp"
#include "io/maps/writing/field_layout.hpp"
#include "io/maps/writing/write_map.hpp"
#include "jobs/view_areas.hpp"
#include "study/periods/dates.hpp"
#include "view/qgis_style.hpp"
#include "view/theme/measure.hpp"

namespace gsom::jobs {
namespace {

const auto& figure_writers() {
  static const std::map<std::string, decltype(&view::svg_figure)> writers{
      {".svg", view::svg_figure}, {".png", view::png_figure}, {".pdf", view::pdf_figure}};
  return writers;
}

std::string style_path(const std::string& path) { return io::with_extension(path, ".qml"); }

/// One name for a style, however the path to its folder is written.
std::filesystem::path style_identity(const std::string& path) {
  const std::filesystem::path style = std::filesystem::absolute(style_path(path));
  std::error_code ignored;
  return std::filesystem::weakly_canonical(style.parent_path(), ignored) / style.filename();
}

/// Empty if the file has no room for the field.
std::string field_in_file(const io::FieldLayout& layout, const std::string& name,
                          std::size_t first_cell) {
  for (const auto& written : layout.results)
    if (written.field->name == name && written.offset == first_cell) return written.name;
  return {};
}

/// If the values' heading is a date or a year, that in ISO 8601. Where 8/1/20 could be either of
/// two days, the table's other headings decide, and failing that it stays as it was written.
std::optional<std::string> date_in_heading(const MappedStudy& study) {
  const std::string& heading = study.data.name;
  if (words::all_digits(heading) && heading.size() <= 4) return heading;
  std::vector<std::string> dates;
  const auto is_date = [](const std::string& text) {
    return study::parse_date(text, study::DateOrder::dmy) ||
           study::parse_date(text, study::DateOrder::mdy);
  };
  if (!is_date(heading)) return {};
  for (const study::Source& source : study.data.sources) {
    const std::vector<study::Column>& columns = source.table.columns;
    if (std::ranges::count(columns, heading, &study::Column::name) == 0) continue;
    for (const study::Column& column : columns)
      if (is_date(column.name)) dates.push_back(column.name);
  }
  if (dates.empty()) dates = {heading};
  std::set<std::string> readings;
  for (const study::DateOrder order : study::date_orders_of(dates))
    if (const auto time = study::parse_date(heading, order))
      readings.insert(study::iso_label(*time, time->second > 0));
  return readings.size() == 1 ? *readings.begin() : heading;
}

/// Sets the periods to show from the request's words, if it has any.
void choose_periods(const std::string& wanted, const std::vector<std::string>& periods,
                    view::Presentation& presentation) {
  if (wanted.empty()) return;
  if (periods.empty())
    throw UsageError("--show-period needs a result with periods, from --time or --time-columns.");
  const auto place_of = [&](const std::string& label) {
    const auto found = std::ranges::find(periods, label);
    if (found == periods.end())
      fail("--show-period {} is not one of the periods, which run from {} to {}.", label,
           periods.front(), periods.back());
    return static_cast<int>(found - periods.begin());
  };
  std::string first = wanted, last = wanted;
  if (const std::size_t dots = wanted.find(".."); std::ranges::count(periods, wanted) == 0) {
    const bool all = wanted == "all";
    if (all || dots != std::string::npos) {
      first = all || dots == 0 ? periods.front() : wanted.substr(0, dots);
      last = all || dots + 2 == wanted.size() ? periods.back() : wanted.substr(dots + 2);
    }
  }
  presentation.period = place_of(last);
  presentation.earlier_periods = presentation.period - place_of(first);
  if (presentation.earlier_periods < 0)
    fail("--show-period {} runs backwards. Give the earlier period first.", wanted);
}

/// A forecast opens on its first period, and anything else on the last with data.
int usual_period(const ResultTable& results, const study::Study& study) {
  if (view::is_forecast(results) || results.periods.empty()) return 0;
  return results.periods == study.periods ? study::last_period_with_data(study)
                                          : static_cast<int>(results.periods.size()) - 1;
}

std::vector<std::string> to_style(const ViewRequest& request, const std::vector<std::string>& paths,
                                  const io::Map& map, Notes& notes) {
  std::vector<std::string> styled;
  std::set<std::filesystem::path> seen;
  for (const std::string& path : paths) {
    if (request.no_style || path == "-" || !io::is_map_format(path)) continue;
    std::error_code ignored;
    if (std::filesystem::is_other(path, ignored)) continue;
    if (!seen.insert(style_identity(path)).second) continue;
    if (style_identity(path) == style_identity(map.source))
      notes.notices.push_back(fmt::format("Wrote no {}, which QGIS would apply to {} as well.",
                                          style_path(path), map.source));
    else if (!view::may_replace_style(style_path(path)))
      notes.notices.push_back(
          fmt::format("Kept {}, which was edited or is not gsom's. Delete it to get a new style.",
                      style_path(path)));
    else
      styled.push_back(path);
  }
  return styled;
}

}  // namespace

Notes without_folders(Notes notes, const io::Outputs& outputs) {
  for (const std::string& input : outputs.inputs()) {
    const std::string name = std::filesystem::path(input).filename();
    for (auto* texts : {&notes.notices, &notes.warnings})
      for (std::string& text : *texts)
        for (auto at = text.find(input); !name.empty() && at != std::string::npos;
             at = text.find(input, at + name.size()))
          text.replace(at, input.size(), name);
  }
  return notes;
}

bool is_page(const std::string& path) {
  return io::extension_of(path) == ".html" || io::extension_of(path) == ".htm";
}

bool is_view(const std::string& path) {
  return is_page(path) || figure_writers().contains(io::extension_of(path));
}

void check_views(const ViewRequest& request, const MappedStudy& study) {
  if (!study.map) return;
  check_view_columns(request, study);
  const Signal& signal = study.data.signal;
  const std::string& show = request.presentation.show;
  if (show == "risk" && !request.has_own_periods && signal.population.empty() &&
      signal.expected.empty())
    throw UsageError("--show risk needs --population or --expected.");
  if ((show == "change" || show == "trend") && study.data.periods.size() < 2)
    throw UsageError(
        fmt::format("--show {} needs two periods or more, from --time or --time-columns.", show));
  if (show == "adjusted_risk" && study.data.covariates.empty())
    throw UsageError("--show adjusted_risk needs --covariate.");
  view::Presentation tried;
  if (!request.has_own_periods) choose_periods(request.period, study.data.periods, tried);
}

void write_result_views(io::Outputs& outputs, const std::vector<std::string>& paths,
                        const ViewRequest& request, const MappedStudy& study,
                        const ResultTable& results, Notes& notes) {
  if (!study.map) return;
  const io::Map& map = *study.map;
  view::Result result{results, study.data.name, "", request.presentation};
  if (const auto date = date_in_heading(study)) {
    result.value_name.clear();
    result.date = *date;
  }
  result.presentation.period = usual_period(results, study.data);
  choose_periods(request.period, results.periods, result.presentation);
  result.areas_without_data = study.data.join.areas_without_data;
  result.rows_without_area = study.data.join.rows_without_area;

  for (const std::string& path : to_style(request, paths, map, notes)) {
    Notes said_already;
    const io::FieldLayout layout = io::lay_out_fields(path, map, results, said_already);
    const auto field_of = [&](const std::string& column) {
      return field_in_file(layout, column, result.presentation.period * map.ids.size());
    };
    const bool points = std::ranges::any_of(map.shapes.areas, view::is_point);
    if (const std::string style = view::result_style(result, field_of, points); !style.empty()) {
      outputs.write(style_path(path), style);
      continue;
    }
    notes.notices.push_back(fmt::format("{} lacks the field to show, so it has no style.", path));
    if (std::filesystem::exists(style_path(path))) outputs.remove_stale(style_path(path));
  }

  if (std::ranges::none_of(paths, is_view)) return;
  const view::Areas areas = areas_to_view(request, study);
  for (const std::string& path : paths) {
    if (is_page(path))
      outputs.write(
          path, view::result_page(areas, study.graph(), result, without_folders(notes, outputs)));
    else if (is_view(path))
      outputs.write(path, figure_writers().at(io::extension_of(path))(areas, result));
  }
}

void write_graph_views(io::Outputs& outputs, const std::vector<std::string>& paths,
                       const ViewRequest& request, const MappedStudy& study, Notes& notes) {
  if (!study.map) return;
  const io::Map& map = *study.map;
  for (const std::string& path : to_style(request, paths, map, notes))
    outputs.write(style_path(path), view::links_style());
  for (const std::string& path : paths)
    if (is_page(path))
      outputs.write(path, view::graph_page(areas_to_view(request, study), study.neighbours,
                                           request.presentation, without_folders(notes, outputs)));
}

}  // namespace gsom::jobs
