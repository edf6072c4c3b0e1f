#include <memory>

#include "commands/commands.hpp"
#include "commands/graph_job.hpp"
#include "flags/view_flags.hpp"
#include "io/maps/writing/write_map.hpp"

namespace gsom::cli {
namespace {

struct GraphCommand {
  GraphJob job;
  jobs::ViewRequest views;
  std::vector<std::string> paths;

  void check_format(const std::string& path) const {
    if (io::is_graph_format(path)) return;
    if (!io::is_map_format(path) && !jobs::is_page(path)) {
      throw UsageError("Cannot tell the format of " + path +
                       ". Give -o a .gal, .gwt, .graph, .mtx, .graphml, .csv, .geojson, .gpkg, "
                       ".shp, .fgb or .html file.");
    }
    if (job.flags.areas().empty())
      throw UsageError("Drawing " + path + " needs a map of the areas.");
  }

  Exit run() {
    io::Outputs outputs = job.begin();
    for (const std::string& path : paths) check_format(path);
    for (const std::string& path : paths) outputs.plan(path);
    job.load();
    jobs::check_views(views, job.study);
    const std::optional<io::Map>& map = job.study.map;
    for (const std::string& path : paths) {
      if (io::is_graph_format(path)) {
        io::write_graph(outputs, path, job.named, map ? map->layer : "", job.notes);
      } else if (map && !jobs::is_page(path)) {
        io::write_links(outputs, path, *map, job.named.graph, job.notes);
      }
    }
    jobs::write_graph_views(outputs, paths, views, job.study, job.notes);
    job.finish("graph", outputs);
    return Exit::done;
  }
};

}  // namespace

void add_graph(Command& root) {
  Command command = root.subcommand(
      "graph", "Find which areas are neighbours, and write the graph",
      "  gsom graph tracts.shp --id GEOID -o tracts.gal\n"
      "  gsom graph tracts.zip --contiguity rook --connect -o links.gpkg -o tracts.graph\n"
      "  gsom graph --graph tracts.gal -o tracts.mtx");
  const auto state = std::make_shared<GraphCommand>();
  command.option(
      "-o,--output", "FILE", state->paths,
      ".gal, .gwt, .graph, .mtx, .graphml or .csv; the links as lines in .geojson, .gpkg, "
      ".shp or .fgb; a page to check them on in .html (repeatable)");
  declare_views(command, state->views, false);
  state->job.declare(command);
  command.run([state] { return state->run(); });
}

}  // namespace gsom::cli
