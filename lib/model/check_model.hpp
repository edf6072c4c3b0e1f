#pragma once

#include "gsom/trend_filter.hpp"

namespace gsom {

/// Throws InputError for settings that no data in so many periods could be fitted with.
void check_model(const Model& model, int periods);

}  // namespace gsom
