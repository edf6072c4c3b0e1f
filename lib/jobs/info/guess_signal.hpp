#pragma once

#include <string>
#include <vector>

#include "jobs/info/readings.hpp"

namespace gsom::jobs {

/// `given` with tables and columns filled in, in each way that seems likely. They have been tried,
/// and the best comes first. Empty if no column could be the values. `id` is that of --id.
std::vector<Reading> guess_signals(const std::vector<FilePart>& parts, const FilePart& map,
                                   const SignalFiles& given, const std::string& id);

}  // namespace gsom::jobs
