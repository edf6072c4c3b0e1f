#include "base/names.hpp"

#include <array>

#include "gsom/trend_filter.hpp"

namespace gsom {
namespace {

constexpr std::array<std::string_view, 4> loss_names{"gaussian", "poisson", "binomial", "cauchy"};
constexpr std::array<std::string_view, 4> area_status_names{"observed", "suppressed", "filled",
                                                            "unknown"};

}  // namespace

std::string_view name_of(LossKind loss) { return loss_names.at(static_cast<int>(loss)); }

std::string_view name_of(AreaStatus status) {
  return area_status_names.at(static_cast<int>(status));
}

LossKind loss_named(std::string_view name) {
  return static_cast<LossKind>(position_of_name(loss_names, name, "loss"));
}

}  // namespace gsom
