#pragma once

#include "gsom/forecast.hpp"
#include "runs/run.hpp"

namespace gsom::runs {

/// The table has the future periods. The further ones are "rows", "overall" and "groups", each with
/// the backtest's rows too, and `for_hub` the "quantiles".
Run run_forecast(const Graph& graph, const study::Study& study, ForecastModel model, bool for_hub,
                 const Options& options, Notices& notices);

}  // namespace gsom::runs
