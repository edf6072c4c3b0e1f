#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "base/notice.hpp"

namespace gsom {

struct UndeclaredCode {
  std::size_t cell = 0;  ///< The first that holds one.
  Notice notice;         ///< Its text goes on from the value and its place: "is negative …".
  bool fatal = false;
};

/// Looks for a negative count, or for other values whose only negatives are codes such as -999.
std::optional<UndeclaredCode> find_undeclared_code(std::span<const double> values, bool counts);

}  // namespace gsom
