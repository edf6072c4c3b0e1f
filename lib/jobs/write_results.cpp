#include "jobs/write_results.hpp"

#include <fmt/core.h>

#include "base/settings.hpp"
#include "io/maps/writing/merged_map.hpp"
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

void check_table_format(const std::string& name, const TableOutput& output, bool has_map) {
  const auto& [flag, path] = output;
  if (path.empty() || io::extension_of(path) == ".csv") return;
  if (name != "groups") throw UsageError(fmt::format("{} {} must end in .csv.", flag, path));
  if (!io::is_map_format(path)) {
    throw UsageError(
        fmt::format("{} {}: the extension sets the format. Use .csv, or for merged shapes "
                    ".geojson, .gpkg, .shp or .fgb.",
                    flag, path));
  }
  if (!has_map) {
    throw UsageError(
        fmt::format("{} {} needs a map. Give AREAS, or write a .csv file.", flag, path));
  }
}

}  // namespace

void check_formats(const OutputRequest& request, bool has_map) {
  for (const std::string& path : request.paths) {
    if (result_format_of(path) == ResultFormat::csv || has_map) continue;
    throw UsageError(fmt::format("-o {} needs a map. Give AREAS, or write a .csv file.", path));
  }
  for (const auto& [name, output] : request.tables) check_table_format(name, output, has_map);
}

void check_outputs(const OutputRequest& request, const MappedStudy& study) {
  for (const std::string& path : request.paths) {
    if (result_format_of(path) == ResultFormat::map && study.map)
      io::check_map_output(path, *study.map);
  }
  for (const auto& [name, output] : request.tables) {
    if (io::is_map_format(output.path) && study.map) io::check_map_output(output.path, *study.map);
  }
  check_views(request.views, study);
}

void write_results(io::Outputs& outputs, const OutputRequest& request, const MappedStudy& study,
                   const ResultTable& results, const ResultTable& rows, int threads, Notes& notes) {
  for (const std::string& path : request.paths) {
    const ResultFormat format = result_format_of(path);
    if (format == ResultFormat::csv) {
      io::write_results_csv(outputs.open(path), rows, threads);
    } else if (format == ResultFormat::map && study.map) {
      io::write_map(outputs, path, *study.map, results, threads, notes);
    }
  }
  write_result_views(outputs, request.paths, request.views, study, results, notes);
}

void write_table(io::Outputs& outputs, const OutputRequest& request, const MappedStudy& study,
                 const ResultTable& results, const std::string& name, const ResultTable& table,
                 int threads, Notes& notes) {
  const auto wanted = request.tables.find(name);
  if (wanted == request.tables.end() || wanted->second.path.empty()) return;
  const std::string& path = wanted->second.path;
  if (io::is_map_format(path) && study.map) {
    const io::Map merged = io::merged_map(*study.map, results.group_of, table.ids);
    io::write_map(outputs, path, merged, *results.groups, threads, notes);
  } else {
    io::write_results_csv(outputs.open(path), table, threads);
  }
}

}  // namespace gsom::jobs
