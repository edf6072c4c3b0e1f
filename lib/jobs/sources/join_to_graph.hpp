#pragma once

#include <string>
#include <vector>

#include "io/graphs/graph_files.hpp"
#include "jobs/sources/signal_files.hpp"

namespace gsom::jobs {

/// Reads a graph that stands in for a map, and gives each row of each source its node. The nodes
/// come in the order of the tables' rows. `request` changes only for a table with one column an
/// area.
io::NamedGraph join_to_graph(std::vector<study::Source>& sources, const std::string& graph_file,
                             io::LinkWeights weights, SignalFiles& request, Notes& notes,
                             Notices& notices);

}  // namespace gsom::jobs
