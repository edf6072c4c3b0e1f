#pragma once

#include <string>
#include <vector>

#include "base/notice.hpp"
#include "gsom/forecast.hpp"
#include "model/forecast/predictions.hpp"

namespace gsom::forecasting {

/// A forecast, with what its page shows besides.
struct Detailed {
  Forecast forecast;
  std::vector<int> group_of;  ///< Each area's place among the groups, or −1.
  std::vector<Tiers> past;    ///< The counts of the latest periods.
};

/// gsom::forecast(), with its notices. If no season is stated, one of the `calendar`'s cycles may
/// be taken; with none, a cycle is sought in the counts.
Detailed forecast_counts(const Graph& graph, const Signal& signal, const ForecastModel& model,
                         const std::vector<std::string>& groups_of_areas,
                         const std::vector<double>& calendar, const Options& options,
                         Notices& notices);

}  // namespace gsom::forecasting
