#include "view/theme/measure.hpp"

#include <fmt/core.h>

#include <cctype>

#include "view/theme/text.hpp"

namespace gsom::view {

Measure measure_of(const Result& result) {
  const Fit& fit = result.fit;
  Measure measure{result.value_name, result.title, "filtered", fit.observed, fit.filtered};
  measure.areas = static_cast<int>(fit.filtered.size()) / result.signal.periods;
  if (!fit.rate.empty()) {
    measure.unit += result.signal.population.empty() ? ", ratio to expected"
                                                     : " per " + number_text(fit.model.per, 12);
    measure.field = "rate";
    measure.observed = fit.raw_rate;
    measure.filtered = fit.rate;
  }
  if (measure.title.empty()) measure.title = measure.unit;
  return measure;
}

std::string model_in_brief(const Fit& fit) {
  const Model& model = fit.model;
  std::string text =
      fmt::format("{} loss, order {}, β = {}", name_of(model.loss.value_or(LossKind::gaussian)),
                  model.order.value_or(2), number_text(model.beta.value_or(0)));
  text.front() = static_cast<char>(std::toupper(text.front()));
  if (model.sparsity > 0) text += ", sparsity " + number_text(model.sparsity);
  if (model.area_effects > 0) text += ", area effects " + number_text(*model.area_effects);
  if (model.beta_time > 0) text += ", β over time " + number_text(*model.beta_time);
  if (!fit.selection.method.empty()) text += ", chosen from the data";
  if (fit.solver.status != Status::converged) text += " (not converged)";
  return text;
}

}  // namespace gsom::view
