#include "model/model_settings.hpp"

#include <fmt/core.h>

#include <array>

#include "base/notice.hpp"
#include "solver/constraints.hpp"

namespace gsom {
namespace {

constexpr std::array<std::string_view, 5> loss_names{"gaussian", "poisson", "binomial", "cauchy",
                                                     "huber"};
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

void check_model(const Model& model, int periods) {
  check_ranges(model);
  check_bounds(model.at_least, model.at_most);
  if (model.loss == LossKind::cauchy &&
      (!model.beta || (periods > 1 && !model.beta_time) || model.area_effects > 0)) {
    refuse(
        {"not_convex",
         fmt::format("The Cauchy loss is not convex, so it takes no {} and nothing can be chosen "
                     "for it from the data.",
                     setting("area_effects")),
         fmt::format("Give {}, and with periods {}.", setting("beta"), setting("beta_time"))});
  }
}

}  // namespace gsom
