#pragma once

#include "gsom/estimate.hpp"
#include "model/result_table.hpp"

/// Each area's rate in each stratum, as tables. They need Estimate::strata.
namespace gsom {

/// A row for each area in each stratum and period, in the order of StratumCounts::value. So its
/// `ids` name each area once for each stratum. Its first
/// columns hold the strata's labels.
ResultTable table_of_strata(const Estimate& estimate, const Signal& signal, const Labels& labels);

/// As ResultTable::strata.
ResultTable last_period_by_stratum(const Estimate& estimate, const Signal& signal,
                                   const Labels& labels, const ResultFacts& facts);

}  // namespace gsom
