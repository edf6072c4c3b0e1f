#pragma once

#include <string>
#include <vector>

#include "base/notice.hpp"
#include "gsom/clusters.hpp"
#include "model/result_table.hpp"

/// Clusters as the front ends see them.
namespace gsom {

/// As find_clusters(), but with its warnings as notices.
Clusters clusters_in_signal(const Graph& graph, const Signal& signal, const Points& places,
                            const std::vector<Covariate>& covariates, const ClusterModel& model,
                            const Options& options, const Progress& progress, Notices& notices,
                            const Labels& labels);

/// The fields that each area gains, the listing "clusters", and the words that go with them.
ResultTable table_of(const Clusters& found, const Signal& signal, const Labels& labels);

/// Lines to print: the verdict, and then each cluster.
std::vector<std::string> summarise(const Clusters& found, const Labels& labels);

/// A period's label, or its number from 1.
std::string period_name(const Labels& labels, int period);

}  // namespace gsom
