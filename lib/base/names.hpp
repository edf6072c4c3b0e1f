#pragma once

#include <span>
#include <string_view>

namespace gsom {

/// The position of `name` in `names`. Throws InputError, listing them, if it is not there.
int position_of_name(std::span<const std::string_view> names, std::string_view name,
                     std::string_view what);

}  // namespace gsom
