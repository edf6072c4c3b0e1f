#pragma once

#include <string>
#include <vector>

#include "base/notice.hpp"
#include "gsom/estimate.hpp"
#include "model/result_table.hpp"

/// The estimate as the front ends see it.
namespace gsom {

/// As estimate(), but with its warnings as notices.
Estimate estimate_signal(const Graph& graph, const Signal& signal,
                         const std::vector<Covariate>& covariates, const EstimateModel& model,
                         const Options& options, const Progress& progress, Notices& notices,
                         const Labels& labels);

/// The fields that each area gains, the words that go with them, and the totals. The areas' ids and
/// the periods' labels are left to the caller.
ResultTable table_of(const Estimate& estimate, const Signal& signal, const Labels& labels);

/// A column for each draw.
ResultTable table_of_draws(const Estimate& estimate, const Labels& labels);

}  // namespace gsom
