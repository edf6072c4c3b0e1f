#pragma once

#include "model/forecast/replay.hpp"

namespace gsom::forecasting {

/// Throws InputError, saying what is needed, for a series that is too short or a job too large.
void check_length(const Series& series, const ForecastModel& model);

/// Warns of areas that get no forecast, and of a past that is mostly hidden or had little to teach.
void note_weak_history(const Series& series, const Replay& past, Notices& notices);

/// Warns if the last period seems not to be fully reported yet. `total` is its forecast
/// from the period before, and `outcome` what came of that.
void note_incomplete_end(const Series& series, const Course::Total& total, const Outcome& outcome,
                         Notices& notices);

}  // namespace gsom::forecasting
