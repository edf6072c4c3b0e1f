#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "base/notes.hpp"
#include "gsom/options.hpp"
#include "io/common/output_file.hpp"

/// The parts of --report and --history that every command shares. docs/outputs.md lists the
/// fields.
namespace gsom::io {

/// Holds `format_version`, `gsom_version` and `command`.
nlohmann::ordered_json start_report(const std::string& command);

/// Sets `solver`.
void report_solver(nlohmann::ordered_json& report, const Options& options, const Summary& summary);

/// Sets `notices` and `warnings`, and writes the report.
void write_report(OutputFile& file, nlohmann::ordered_json& report, const Notes& notes);

void write_history(OutputFile& file, const std::vector<Iteration>& history);

/// A line for the summary, such as "gsom: converged in 12 iterations, 0.03 s; objective …".
std::string describe_solve(const Options& options, const Summary& summary);

}  // namespace gsom::io
