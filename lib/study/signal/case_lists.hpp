#pragma once

#include "study/join/sources.hpp"

namespace gsom::study {

/// Warns of what speaks against counting each row of a list as one case: a case that is there
/// twice, or a column that says how many cases a row stands for. It quotes no cell.
void note_doubtful_list(const Source& list, const Request& request, Notices& notices);

}  // namespace gsom::study
