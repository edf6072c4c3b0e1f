#pragma once

#include <string_view>

namespace gsom {

/// The least of the machine's memory, the process's and its container's limits, and GSOM_MEMORY_GB.
double usable_memory();

/// Throws InputError, saying that `what` would not fit and what to do instead.
void require_memory(double bytes, std::string_view what);

}  // namespace gsom
