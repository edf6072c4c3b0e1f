#pragma once

#include "gsom/clusters.hpp"
#include "runs/run.hpp"

namespace gsom::runs {

/// `places` are as for find_clusters(). The record's `clusters` lists them, with their areas' ids.
Run run_clusters(const Graph& graph, const study::Study& study, const Points& places,
                 const ClusterModel& model, const Options& options, const Progress& progress,
                 Notices& notices);

}  // namespace gsom::runs
