#pragma once

#include "model/observations.hpp"

namespace gsom {

/// Sets every field of fit.model that is unset, from the data where the Model says so, and records
/// the search and its warnings in `fit`.
void complete_model(const Graph& graph, const Observations& data, const Options& options,
                    const Progress& progress, Fit& fit);

}  // namespace gsom
