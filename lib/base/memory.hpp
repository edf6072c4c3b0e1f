#pragma once

#include <cstdint>
#include <string_view>

namespace gsom {

/// The least of the machine's memory, the process's and its control groups' limits, and
/// GSOM_MEMORY_GB. The machine's and the groups' are divided among `processes`.
double usable_memory(int processes = 1);

/// The most bytes that this process has had in memory at once.
std::int64_t peak_memory();

/// Throws InputError, saying that `what` would not fit and what to do instead.
void require_memory(double bytes, std::string_view what);

}  // namespace gsom
