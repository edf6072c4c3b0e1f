#include "flags/map_flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "base/words.hpp"

#include "io/files/outputs.hpp"
#include "study/table/conditions.hpp"

namespace gsom::cli {
namespace {

std::vector<std::string> names_in(std::string_view list) {
  std::vector<std::string> names;
  for (std::size_t first = 0; !list.empty() && first <= list.size();) {
    const std::size_t comma = std::min(list.find(',', first), list.size());
    names.emplace_back(words::trimmed(list.substr(first, comma - first)));
    first = comma + 1;
  }
  return names;
}

}  // namespace

void MapFlags::declare(Command& command) {
  command.option("AREAS", "FILE", areas_,
                 "A layer of polygons or points: shapefile (or its zip), GeoJSON, GeoPackage, ...");
  command.section("Map");
  command.option("--id", "COLUMN", id_, "The areas' id, or A+B for one in several columns");
  command.setting(study::where_setting, where_);
  command.option("--drop", "ID", drop_,
                 "Leave this area out of the graph and the fit (repeatable)");
  command.option("--layer", "NAME", options_.layer, "Which layer, if there are several");
  command.option("--coordinates", "X,Y", coordinates_,
                 "AREAS is a table, with its points in these columns: two, or more for a space");
  command.option("--crs", "CRS", options_.crs,
                 "The map's CRS, such as EPSG:32618, if the file lacks it");
  command.option("--encoding", "NAME", options_.encoding,
                 "Of text that is not Unicode, such as CP1251");
  command.section("Neighbours");
  command.option("--contiguity", "RULE", rule_,
                 "queen (default): any contact; rook: a stretch of border");
  command.option("--snap", "METRES", snap_, "Areas this close count as touching (0.01)");
  command.option("--nearest", "K", linking_.nearest,
                 "Link each point, or area's centre, to its K nearest and their ties");
  command.option("--within", "METRES", linking_.within,
                 "Link points, or areas' centres, that are this close");
  command.flag("--connect", linking_.connect,
               "Join each island or stray group to its nearest area");
  command.option("--graph", "FILE", graph_,
                 "Use this graph: .gal, .gwt, .graph, .mtx, .graphml or .csv");
  command.choice(
      "--edge-weights", "KIND",
      [this](const std::string& name) { linking_.weights = edge_weights_named(name); },
      "file: those in --graph; border: shared metres; inverse-distance: 1/metres (default: all 1)");
}

void MapFlags::check() const {
  if (areas_.empty() && graph_.empty())
    throw UsageError("Give a map of areas, or a graph with --graph.");
  if (rule_ && *rule_ != "queen" && *rule_ != "rook") {
    throw UsageError(fmt::format("--contiguity is '{}', but must be queen or rook.", *rule_));
  }
  if (snap_ && !(*snap_ >= 0 && std::isfinite(*snap_))) {
    throw UsageError(fmt::format("--snap is {}, but must be 0 or more metres.", *snap_));
  }
  const std::vector<std::string> axes = names_in(coordinates_);
  require_usage(axes.size() != 1 && std::ranges::count(axes, "") == 0,
                "--coordinates takes X,Y, two columns' names, as in --coordinates lon,lat, or more "
                "than two.");
  require_usage(
      axes.size() <= 2 || graph_.empty(),
      "More than two --coordinates serve to build a graph, so they cannot go with --graph.");
  require_usage(coordinates_.empty() || !areas_.empty(),
                "--coordinates needs the table of points as AREAS.");
  check_links();
  for (const std::string& condition : where_) {
    require_usage(!study::readings_of_condition(condition).empty(),
                  fmt::format("--where is '{}', but must be COLUMN=VALUE, or compare with !=, <, "
                              "<=, > or >=. Put quotes around < and >, which the shell takes.",
                              condition));
  }
}

void MapFlags::take_points_from(const std::vector<std::string>& tables) {
  if (areas_.empty() && !coordinates_.empty() && !tables.empty()) areas_ = tables[0];
}

void MapFlags::check_links() const {
  const bool borders = linking_.weights == EdgeWeights::border;
  require_usage(
      graph_.empty() || !(rule_ || (snap_ && !borders) || linking_.connect),
      "--contiguity, --snap and --connect build a graph, so they cannot go with --graph.");
  require_usage(graph_.empty() || !linking_.by_distance(),
                "--nearest and --within build a graph, so they cannot go with --graph.");
  require_usage(!(linking_.nearest && linking_.within), "Give --nearest or --within, not both.");
  require_usage(!linking_.by_distance() || !(rule_ || (snap_ && !borders)),
                "--contiguity and --snap link areas that touch, so they cannot go with --nearest "
                "or --within.");
  if (linking_.nearest) require_positive("--nearest", *linking_.nearest);
  if (linking_.within) require_not_negative("--within", *linking_.within);
  require_usage(linking_.weights != EdgeWeights::file || !graph_.empty(),
                "--edge-weights file takes the weights from a graph file. Give one with --graph.");
  require_usage(!linking_.measures() || !areas_.empty(),
                fmt::format("--edge-weights {} is measured on a map. Give AREAS.",
                            name_of(linking_.weights)));
}

std::vector<std::string> MapFlags::inputs() const {
  std::vector<std::string> files{areas_, graph_};
  // --crs may name a file, and a table of points or polygons takes its CRS from one beside it.
  for (const std::string& crs :
       {options_.crs, io::with_extension(areas_, ".prj"), io::with_extension(areas_, ".PRJ")}) {
    if (std::error_code ignored; std::filesystem::is_regular_file(crs, ignored))
      files.push_back(crs);
  }
  return files;
}

jobs::AreasRequest MapFlags::request(int threads) const {
  jobs::AreasRequest request{areas_, graph_, id_, options_, linking_, drop_};
  request.reading.where = where_;
  request.linking.rule = rule_ == "rook" ? ContiguityRule::rook : ContiguityRule::queen;
  request.linking.snap = snap_.value_or(request.linking.snap);
  request.reading.coordinates = names_in(coordinates_);
  request.reading.may_be_points =
      !coordinates_.empty() || !graph_.empty() || linking_.by_distance();
  request.linking.threads = threads;
  return request;
}

}  // namespace gsom::cli
