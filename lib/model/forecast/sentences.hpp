#pragma once

#include <string>
#include <vector>

#include "gsom/forecast.hpp"
#include "model/result_table.hpp"

/// A forecast in words. `periods` are the labels of the signal's periods and of the future ones.
namespace gsom::forecasting {

std::string brief_of(const ForecastModel& model);
/// Lines for the terminal.
std::vector<std::string> summarise(const Forecast& forecast,
                                   const std::vector<std::string>& periods);
std::vector<Passage> describe(const Forecast& forecast, const std::vector<std::string>& periods);

}  // namespace gsom::forecasting
