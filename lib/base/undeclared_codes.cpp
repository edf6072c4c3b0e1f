#include "base/undeclared_codes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gsom {

std::optional<UndeclaredCode> find_undeclared_code(std::span<const double> values, bool counts) {
  // The last is the US Census Bureau's.
  constexpr std::array<double, 5> usual_codes{-99, -999, -9999, -99999, -666666666};
  std::size_t negatives = 0, first = 0;
  for (std::size_t cell = 0; cell < values.size(); ++cell) {
    if (!(values[cell] < 0)) continue;
    if (!counts && std::ranges::count(usual_codes, values[cell]) == 0) return {};
    if (negatives++ == 0) first = cell;
  }
  if (negatives == 0) return {};
  const Notice notice{
      "undeclared_code",
      counts ? "is a negative count." : "is negative among counts, and looks like a code.",
      fmt::format(
          "If it hides a small count, give {1}={0}=LO-HI; if it means no data, give {2}={0}.",
          values[first], setting("suppressed"), setting("missing"))};
  return UndeclaredCode{first, notice, counts || negatives > 1};
}

}  // namespace gsom
