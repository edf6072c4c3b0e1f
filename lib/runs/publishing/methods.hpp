#pragma once

#include <string>

#include "runs/run.hpp"

namespace gsom::runs::publication {

/// A paragraph on an estimate's data, model and figures, with its references, in Markdown. Its
/// figures come from the run as it will be published, so call it after any masking.
std::string methods_of(const Run& run, const study::Study& study, const EstimateModel& model);

}  // namespace gsom::runs::publication
