#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "gsom/trend_filter.hpp"

namespace gsom::study {

/// Gives the signal's values these known errors, one for each area or for each cell. Throws
/// InputError for one that is not positive; `place_of` says where that entry came from.
void set_standard_errors(Signal& signal, std::vector<double> errors,
                         const std::function<std::string(std::size_t)>& place_of = {});

}  // namespace gsom::study
