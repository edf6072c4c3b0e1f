#pragma once

#include "model/observations/observations.hpp"

namespace gsom {

/// Adds a notice for each sign that the counts, populations or expected counts are not what they
/// were given as.
void note_implausible_counts(PreparedSignal& prepared);

}  // namespace gsom
