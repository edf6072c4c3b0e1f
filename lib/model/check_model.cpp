#include "model/check_model.hpp"

#include <utility>

#include "base/check_options.hpp"
#include "base/fail.hpp"
#include "base/limits.hpp"

namespace gsom {

void check_model(const Model& model, int periods) {
  for (const auto& [name, order] :
       {std::pair("order", model.order.value_or(1)), std::pair("order-time", model.order_time)}) {
    if (order < 1 || order > limits::order)
      fail("{} is {}, but must be from 1 to {}.", name, order, limits::order);
  }
  check_not_negative("beta", model.beta.value_or(0));
  check_not_negative("beta-time", model.beta_time.value_or(0));
  check_not_negative("sparsity", model.sparsity);
  check_not_negative("area-effects", model.area_effects.value_or(0));
  // The loss works with 1/s², which must survive a product with any weight.
  if (const double s = model.area_effects.value_or(0); s != 0 && (s < 1e-50 || s > 1e50)) {
    fail(
        "area-effects is {}, but must be from 1e-50 to 1e50, or 0 for none. It is a standard "
        "deviation, such as 0.2.",
        s);
  }
  check_positive("scale", model.scale);
  check_positive("per", model.per);
  if (model.loss == LossKind::cauchy &&
      (!model.beta || (periods > 1 && !model.beta_time) || model.area_effects > 0)) {
    fail(
        "The Cauchy loss is not convex, so it takes no --area-effects and nothing can be chosen "
        "for it from the data. Give --beta, and with periods --beta-time.");
  }
}

}  // namespace gsom
