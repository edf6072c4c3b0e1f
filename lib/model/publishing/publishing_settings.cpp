#include "model/publishing/publishing_settings.hpp"

#include <fmt/core.h>

#include "base/notice.hpp"

namespace gsom {

void check_publishing(const Publishing& wanted) {
  constexpr int least_mask = 3;
  if (wanted.mask.value_or(least_mask) >= least_mask) return;
  refuse({"out_of_range",
          fmt::format("{} is {}, but must be at least {}: a blank has to stand for more than one "
                      "count.",
                      setting("mask"), wanted.mask.value_or(0), least_mask)});
}

}  // namespace gsom
