#include "flags/model_flags.hpp"

#include "terminal/console.hpp"

namespace gsom::cli {

void match_model_to_data(const Model& model, study::Request& request, Notes& notes) {
  as_usage([&] { check_ranges(model); });
  const bool has_periods = request.has_periods();
  require_usage(!model.beta_time || has_periods,
                "--beta-time needs periods: give --time or --time-columns.");
  as_usage([&] {
    study::match_loss(request, model.loss);
    check_model(model, 1);
  });

  const Model defaults;
  if (model.scale != defaults.scale && model.loss != LossKind::cauchy &&
      model.loss != LossKind::huber)
    note_unused("--scale", "--loss cauchy or huber", notes);
  if (model.per != defaults.per && request.population.empty())
    note_unused("--per", "--population", notes);
  if (model.order_time != defaults.order_time && !has_periods)
    note_unused("--order-time", "--time or --time-columns", notes);
}

}  // namespace gsom::cli
