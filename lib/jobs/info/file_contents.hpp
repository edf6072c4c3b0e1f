#pragma once

#include <string>
#include <vector>

#include "io/maps/map.hpp"
#include "io/tables/table_options.hpp"

namespace gsom::jobs {

/// A layer of areas, or a table.
struct FilePart {
  std::string path;  ///< As a command names it.
  std::string name;  ///< For --layer or --sheet; empty if none is needed.
  study::Table table;
  bool is_map = false;
  bool is_start = false;  ///< The file is long, and `table` has only its first rows.
  bool lacks_header = false;
  bool respells = false;  ///< It is a table for --rename.
};

struct FileContents {
  std::vector<FilePart> parts;
  std::vector<std::string> lines;  ///< What `gsom info` prints of them.
};

/// Reads every layer, sheet or zipped table of a file, or a graph file, as the other commands
/// would.
FileContents read_contents(const std::string& path, const io::MapOptions& map_options,
                           const io::TableOptions& format);

}  // namespace gsom::jobs
