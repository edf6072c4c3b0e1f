#include "base/names.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/fail.hpp"

namespace gsom {

int position_of_name(std::span<const std::string_view> names, std::string_view name,
                     std::string_view what) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    fail("There is no {} named '{}'. Choose one of: {}.", what, name, fmt::join(names, ", "));
  }
  return static_cast<int>(found - names.begin());
}

}  // namespace gsom
