#pragma once

#include "gsom/estimate.hpp"
#include "model/observations/observations.hpp"

/// What an estimate refuses, or warns of, before any work is done.
namespace gsom::posterior {

/// The labels' sizes, the settings that need periods, and the size of the job.
void check_request(int areas, int periods, const EstimateModel& model, const Labels& labels,
                   Notices& notices);

/// The settings that depend on the loss, and counts that are too few to be counts.
void check_data(const Observations& data, const Signal& signal, const EstimateModel& model,
                Notices& notices);

}  // namespace gsom::posterior
