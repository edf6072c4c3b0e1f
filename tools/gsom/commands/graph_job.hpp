#pragma once

#include <string>
#include <vector>

#include "flags/map_flags.hpp"
#include "io/files/outputs.hpp"
#include "io/graphs/graph_files.hpp"
#include "terminal/console.hpp"

namespace gsom::cli {

/// What `gsom graph` and `gsom operator` share: a graph from a map or a file, and a report of it.
/// Call begin(), plan the outputs, then load(), write them, and finish().
struct GraphJob {
  void declare(Command& command);
  io::Outputs begin() const;
  void load();
  /// Adds `figures` to the report, commits the outputs, and prints the summary.
  void finish(const std::string& command, io::Outputs& outputs,
              const std::vector<std::pair<std::string, long long>>& figures = {});

  MapFlags flags;
  Console console;
  std::string report_path;
  int threads = 0;

  Notes notes;
  jobs::MappedStudy study;
  io::NamedGraph named;
};

}  // namespace gsom::cli
