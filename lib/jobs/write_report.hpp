#pragma once

#include <vector>

#include "base/notes.hpp"
#include "io/files/output_file.hpp"
#include "jobs/mapped_study.hpp"
#include "runs/record.hpp"

/// The files of --report and --history. docs/outputs.md lists the fields.
namespace gsom::jobs {

/// Adds how the command linked the areas to a record that has the graph: `dropped`, `island_gaps`,
/// `near_misses`, `connected`, and where the edges' weights came from.
void record_linking(runs::Record& record, const MappedStudy& study);

/// Sets `notices` and `warnings`, and writes the record.
void write_report(io::OutputFile& file, runs::Record& record, const Notes& notes);

void write_history(io::OutputFile& file, const std::vector<Iteration>& history);

}  // namespace gsom::jobs
