#include "jobs/write_results.hpp"

#include <fmt/core.h>

#include "base/settings.hpp"
#include "io/maps/writing/write_map.hpp"
#include "io/tables/delimited/write_csv.hpp"

namespace gsom::jobs {
namespace {

enum class ResultFormat { csv, map, view };

ResultFormat result_format_of(const std::string& path) {
  if (io::extension_of(path) == ".csv") return ResultFormat::csv;
  if (io::is_map_format(path)) return ResultFormat::map;
  if (is_view(path)) return ResultFormat::view;
  throw UsageError(
      fmt::format("-o {}: the extension sets the format. Use .geojson, .gpkg, .shp, .fgb, .csv, "
                  ".html, .svg, .png or .pdf.",
                  path));
}

}  // namespace

void check_formats(const OutputRequest& request, bool has_map) {
  for (const std::string& path : request.paths) {
    if (result_format_of(path) == ResultFormat::csv || has_map) continue;
    throw UsageError(fmt::format("-o {} needs a map. Give AREAS, or write a .csv file.", path));
  }
}

void check_outputs(const OutputRequest& request, const MappedStudy& study) {
  for (const std::string& path : request.paths) {
    if (result_format_of(path) == ResultFormat::map && study.map)
      io::check_map_output(path, *study.map);
  }
  check_views(request.views, study);
}

void write_results(io::Outputs& outputs, const OutputRequest& request, const MappedStudy& study,
                   const ResultTable& results, int threads, Notes& notes) {
  for (const std::string& path : request.paths) {
    const ResultFormat format = result_format_of(path);
    if (format == ResultFormat::csv) {
      io::write_results_csv(outputs.open(path), results, threads);
    } else if (format == ResultFormat::map && study.map) {
      io::write_map(outputs, path, *study.map, results, threads, notes);
    }
  }
  write_result_views(outputs, request.paths, request.views, study, results, notes);
}

}  // namespace gsom::jobs
