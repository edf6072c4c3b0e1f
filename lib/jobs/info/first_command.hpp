#pragma once

#include <string>
#include <vector>

#include "jobs/info/file_contents.hpp"
#include "jobs/mapped_study.hpp"

namespace gsom::jobs {

/// Guesses what is to be filtered, tries the guesses on the files, and
/// returns lines that show the join and the command. `areas` and `given` have what the user gave
/// already, and `more_flags` spells it, but for --layer and --sheet.
std::vector<std::string> suggest_command(const std::vector<FilePart>& parts, AreasRequest areas,
                                         const SignalFiles& given,
                                         const std::vector<std::string>& more_flags);

}  // namespace gsom::jobs
