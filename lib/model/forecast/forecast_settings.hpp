#pragma once

#include <string_view>

#include "gsom/forecast.hpp"
#include "model/model_settings.hpp"

namespace gsom {

template <class Visit>
void each_setting(ForecastModel& model, const Visit& visit) {
  visit(Setting{"ahead", "N", "Periods to forecast (4)", Range::positive}, model.ahead);
  visit(Setting{"season", "P", "Periods in a cycle; 0 for none (from the dates, or the counts)",
                Range::not_negative},
        model.season);
  visit(Setting{"backtest", "N", "Also forecast each of the last N periods from those before it",
                Range::not_negative},
        model.backtest);
  visit(Setting{"level", "P", "Of the intervals (0.95)", Range::probability}, model.level);
  visit(per_setting, model.per);
}

/// Whether a forecast reads this entry of the solver's Options.
inline bool applies_to_forecasts(const Setting& entry) {
  return std::string_view(entry.name) == "threads";
}

/// Throws InputError for a value out of range.
void check_model(const ForecastModel& model);

}  // namespace gsom
