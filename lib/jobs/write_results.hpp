#pragma once

#include <string>
#include <vector>

#include "jobs/write_views.hpp"

namespace gsom::jobs {

/// Where a result goes. Each path's extension sets its format.
struct OutputRequest {
  std::vector<std::string> paths;
  ViewRequest views;
};

/// Throws UsageError for an unknown extension, or for one that needs a map when there is none.
void check_formats(const OutputRequest& request, bool has_map);

/// Throws, before the work starts, if the study cannot be written as asked.
void check_outputs(const OutputRequest& request, const MappedStudy& study);

void write_results(io::Outputs& outputs, const OutputRequest& request, const MappedStudy& study,
                   const ResultTable& results, int threads, Notes& notes);

}  // namespace gsom::jobs
