#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/notice.hpp"
#include "graph/linking.hpp"
#include "io/maps/map.hpp"
#include "jobs/dropped_areas.hpp"
#include "jobs/sources/signal_files.hpp"
#include "study/study.hpp"

/// What every command does before and after its model: from files to a study, and from a result
/// table to files.
namespace gsom::jobs {

/// Where the areas and their links come from. Names that are not given are empty.
struct AreasRequest {
  std::string map;
  std::string graph;  ///< A file of links, in place of contiguity.
  std::string id;     ///< The map's column of ids.
  io::MapOptions reading;
  Linking linking;
  std::vector<std::string> drop{};  ///< The ids of areas to leave without links or data.
};

/// A study, with the map and the graph that its areas came from.
struct MappedStudy {
  std::optional<io::Map> map;
  std::string id_name;
  Contiguity neighbours;
  DroppedAreas dropped;  ///< They are islands in the graph, with no data.
  EdgeWeights weights = EdgeWeights::none;
  study::Study data;

  const Graph& graph() const { return neighbours.graph; }
};

/// Fills in the areas and their graph, for a command that reads no signal.
void load_graph(const AreasRequest& areas, MappedStudy& study, Notes& notes);

/// Fills in the whole study. The join may complete the request for the signal.
void load_study(const AreasRequest& areas, SignalFiles& signal, MappedStudy& study, Notes& notes);

}  // namespace gsom::jobs
