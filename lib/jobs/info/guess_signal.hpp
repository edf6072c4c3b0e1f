#pragma once

#include <vector>

#include "jobs/info/file_contents.hpp"
#include "jobs/sources/signal_files.hpp"

namespace gsom::jobs {

/// `given` with tables and columns filled in, in the order in which to try them: without periods
/// and strata first. Empty if no column could be the values.
std::vector<SignalFiles> guess_signals(const std::vector<FilePart>& parts, const FilePart& map,
                                       const SignalFiles& given);

}  // namespace gsom::jobs
