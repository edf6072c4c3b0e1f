#pragma once

#include <string_view>

#include "gsom/options.hpp"

namespace gsom {

/// Throws InputError, naming the field, its value and the bound.
void check_options(const Options& options);
void check_not_negative(std::string_view name, double value);
void check_positive(std::string_view name, double value);

}  // namespace gsom
