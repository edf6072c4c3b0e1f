#pragma once

#include <vector>

#include "base/notes.hpp"
#include "io/tables/read_table.hpp"
#include "jobs/sources/signal_files.hpp"
#include "study/join/sources.hpp"

namespace gsom::jobs {

/// Reads a long list of cases in one pass, in memory that does not grow with its length. It keeps
/// only the columns that the request needs, and one row for all those that are alike in them.
///
/// `source` comes with the list's head as its table, and leaves with those rows and their `copies`.
/// `conditions` are on the head's columns, and are met here. `map` may be null.
void tally_rows(io::TableFile& file, study::Source& source,
                const std::vector<study::Condition>& conditions, const SignalFiles& request,
                const study::Layer* map, Notes& notes);

}  // namespace gsom::jobs
