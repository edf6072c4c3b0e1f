#pragma once

#include <cstddef>
#include <span>

namespace gsom {

/// The value that would stand at index `rank` if the values were sorted. None may be NaN.
double ranked(std::span<const double> values, std::size_t rank);

}  // namespace gsom
