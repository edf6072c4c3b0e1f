#pragma once

#include <vector>

#include "jobs/info/file_contents.hpp"

/// What can be told of a table only beside the map's ids.
namespace gsom::jobs {

/// The parts as a command would read them: sheets that are named after areas are one table, and a
/// first row that names an area is data. A table of respellings is marked as one.
std::vector<FilePart> parts_beside_map(std::vector<FilePart> parts, const FilePart& map);

}  // namespace gsom::jobs
