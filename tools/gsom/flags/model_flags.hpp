#pragma once

#include "base/notes.hpp"
#include "flags/command.hpp"
#include "model/model_settings.hpp"
#include "study/request.hpp"

namespace gsom::cli {

/// Throws UsageError for a model that is out of range, or that the data's flags give no meaning.
/// Warns of settings that have no effect, and sets the request's `counts`.
void match_model_to_data(const Model& model, study::Request& request, Notes& notes);

}  // namespace gsom::cli
