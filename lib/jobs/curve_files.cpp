#include "jobs/curve_files.hpp"

#include <fmt/core.h>

#include <numeric>

#include "io/tables/delimited/write_csv.hpp"
#include "view/curve/curve_view.hpp"

namespace gsom::jobs {
namespace {

ResultColumn position_column(const study::Positions& positions) {
  ResultColumn column{"position", ResultColumn::Type::real, "", "Position", positions.numbers};
  if (positions.labels.empty()) return column;
  column.type = ResultColumn::Type::text;
  column.levels = positions.labels;
  std::iota(column.numbers.begin(), column.numbers.end(), 0);
  return column;
}

view::CanvasMaker canvas_for(const std::string& path) {
  const std::string extension = io::extension_of(path);
  return extension == ".png"   ? view::png_canvas()
         : extension == ".pdf" ? view::pdf_canvas()
                               : view::svg_canvas();
}

}  // namespace

void check_curve_formats(const OutputRequest& request) {
  for (const std::string& path : request.paths) {
    if (io::extension_of(path) == ".csv" || is_view(path)) continue;
    throw UsageError(
        fmt::format("-o {}: a curve is written as .csv, .html, .svg, .png or .pdf.", path));
  }
}

study::Positions load_curve(const std::string& column, SignalFiles request, study::Study& study,
                            Notes& notes) {
  const bool by_period = request.adds_rows() || request.cumulative || request.absent_is_zero();
  // As the request's `time`, the column also helps to find the header.
  request.time = column;
  study.sources = read_sources(request, nullptr, notes);
  if (!by_period) request.time.clear();
  study::Positions positions;
  in_command_words(study.ids, notes, [&](Notices& notices) {
    positions = study::read_curve(study, column, request, notices);
  });
  return positions;
}

void write_curve(io::Outputs& outputs, const OutputRequest& request, const study::Study& study,
                 const study::Positions& positions, const runs::Run& run, int threads,
                 const Notes& notes) {
  for (const std::string& path : request.paths) {
    if (!is_view(path)) {
      ResultTable table = run.table;
      table.columns.insert(table.columns.begin(), position_column(positions));
      io::write_results_csv(outputs.open(path), table, threads);
      continue;
    }
    const view::CurveView curve({run.table, study.name, "", request.views.presentation},
                                positions.name, positions.labels);
    outputs.write(path, is_page(path)
                            ? view::curve_page(curve, run.summary, without_folders(notes, outputs))
                            : view::curve_figure(curve, canvas_for(path)));
  }
}

}  // namespace gsom::jobs
