#pragma once

#include "model/publishing/publishing_settings.hpp"
#include "runs/run.hpp"

namespace gsom::runs {

/// run_estimate(), and then the steps that are wanted. The record gains `validation`, `mask` and
/// `methods`. Under a mask, a front end must not copy the columns in `mask.columns_left_out` from
/// the map to its results.
Run run_estimate_to_publish(const Graph& graph, const study::Study& study,
                            const EstimateModel& model, const Publishing& wanted,
                            const Options& options, const Progress& progress, Notices& notices);

}  // namespace gsom::runs
