#pragma once

#include "gsom/contiguity.hpp"
#include "io/common/notes.hpp"
#include "io/maps/map.hpp"

namespace gsom::cli {

/// Tells of odd shapes, islands, near misses and added links, each with its cure.
void note_contiguity(const io::Map& map, const ContiguityOptions& options, const Contiguity& found,
                     io::Notes& notes);

}  // namespace gsom::cli
