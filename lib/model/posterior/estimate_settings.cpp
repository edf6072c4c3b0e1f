#include "model/posterior/estimate_settings.hpp"

#include <fmt/core.h>

#include <array>

#include "base/notice.hpp"
#include "model/posterior/baselines.hpp"

namespace gsom {
namespace {

constexpr std::array<std::string_view, 2> change_names{"rate", "risk"};

}  // namespace

std::string_view name_of(ChangeKind kind) { return change_names.at(static_cast<int>(kind)); }

void choose(ChangeKind& kind, std::string_view name) {
  kind = static_cast<ChangeKind>(position_of_name(change_names, name, "kind of change"));
}

Model filter_model(const EstimateModel& model) {
  Model plain;
  plain.loss = model.loss;
  plain.order = model.order;
  plain.beta = model.beta;
  plain.area_effects = model.area_effects;
  plain.per = model.per;
  return plain;
}

void check_model(const EstimateModel& model) {
  if (model.order.value_or(1) < 1 || model.order > 2) {
    refuse({"out_of_range",
            fmt::format("{} is {}, but an estimate takes 1 or 2.", setting("order"),
                        model.order.value_or(1)),
            "The filter takes higher orders."});
  }
  check_ranges(model);
  if (model.threshold && model.threshold_rate)
    refuse({"bad_settings", fmt::format("Give {} or {}, not both.", setting("threshold"),
                                        setting("threshold_rate"))});
  if (model.loss == LossKind::huber)
    refuse({"loss_settings", "Huber's loss is no distribution, so only the filter takes it."});
  if (model.baseline) posterior::Baselines::check_form(*model.baseline);
  if (model.loss == LossKind::cauchy)
    refuse(
        {"no_posterior",
         fmt::format(
             "An estimate takes the gaussian, poisson or binomial loss. Only the filter takes {}.",
             setting("loss", "cauchy"))});
}

}  // namespace gsom
