#pragma once

#include <string>

#include "jobs/write_results.hpp"
#include "runs/run.hpp"
#include "study/curve.hpp"

/// The files of a curve, which has one table and no map.
namespace gsom::jobs {

/// Throws UsageError for an output that a curve cannot have.
void check_curve_formats(const OutputRequest& request);

/// Fills in the study from the request's table.
study::Positions load_curve(const std::string& column, SignalFiles request, study::Study& study,
                            Notes& notes);

void write_curve(io::Outputs& outputs, const OutputRequest& request, const study::Study& study,
                 const study::Positions& positions, const runs::Run& run, int threads,
                 const Notes& notes);

}  // namespace gsom::jobs
