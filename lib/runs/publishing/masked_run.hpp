#pragma once

#include <functional>

#include "model/publishing/publishing_settings.hpp"
#include "runs/run.hpp"

namespace gsom::runs::publication {

/// Calls `estimate`, and takes the counts under the mask, and what would tell them, out of all that
/// it gives: the tables, the record, the summary, the notices and any error.
Run run_masked(const Graph& graph, const study::Study& study, const EstimateModel& model,
               const Publishing& wanted, const std::function<Run(Notices&)>& estimate,
               Notices& notices);

}  // namespace gsom::runs::publication
