#pragma once

#include <string>
#include <vector>

#include "base/notice.hpp"
#include "gsom/trend_filter.hpp"
#include "model/result_table.hpp"

/// The trend filter as the front ends see it.
namespace gsom {

/// As trend_filter(), but with its warnings as notices.
Fit filter_signal(const Graph& graph, const Signal& signal, const Model& model,
                  const Options& options, const Progress& progress, Notices& notices);

/// The fields that each area gains, and the words that go with them. The ids and the periods'
/// labels are left to the caller.
ResultTable table_of(const Fit& fit, const Signal& signal);

/// A line for a printed summary.
std::string summarise_model(const Fit& fit, bool has_periods);

}  // namespace gsom
