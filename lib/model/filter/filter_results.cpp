#include "model/filter/filter_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "base/words.hpp"
#include "model/result_parts.hpp"

namespace gsom {
namespace {

using words::number_text;

/// `region` or `kink`, which is null where there is no estimate.
ResultColumn structure_column(const Fit& fit) {
  const bool regions = fit.model.order == 1;
  const std::vector<int>& numbers = regions ? fit.region : fit.kink;
  ResultColumn column{regions ? "region" : "kink",
                      ResultColumn::Type::integer,
                      "",
                      regions ? "Fused region" : "Kink",
                      {numbers.begin(), numbers.end()}};
  for (std::size_t at = 0; at < numbers.size(); ++at) {
    if (fit.status[at] == AreaStatus::unknown) column.numbers[at] = std::nan("");
  }
  return column;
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
  if (model.at_least) text += ", at least " + number_text(*model.at_least);
  if (model.at_most) text += ", at most " + number_text(*model.at_most);
  if (!fit.selection.method.empty()) text += ", chosen from the data";
  if (fit.solver.status != Status::converged) text += " (not converged)";
  return text;
}

Passage describe_model(const Fit& fit) {
  const Model& model = fit.model;
  Passage passage{"The model", {model_in_brief(fit) + "."}};
  std::string text(loss_in_words(model.loss.value_or(LossKind::gaussian)));
  text += model.order == 1
              ? " The trend is flat within regions of neighbouring areas, and jumps between them."
              : " The trend changes gradually from neighbour to neighbour, and bends only where "
                "the data call for it.";
  text += " A larger β gives a simpler map.";
  if (model.sparsity > 0)
    text += fit.risk.empty() ? " Sparsity pulls weak values to exactly zero."
                             : " Sparsity pulls weak departures exactly onto the overall rate.";
  if (model.area_effects > 0) text += " Each area may also depart a little from the trend.";
  if (model.beta_time > 0) text += " Each area is also smoothed from one period to the next.";
  passage.paragraphs.push_back(text);

  if (!fit.region.empty())
    passage.paragraphs.push_back(fmt::format(
        "The fit has {}.", words::counted(std::ranges::max(fit.region), "fused region")));
  if (std::isfinite(fit.moran_data) && std::isfinite(fit.moran_residuals))
    passage.paragraphs.push_back(fmt::format(
        "Moran's I, the likeness of neighbours, is {} in the data and {} in the residuals. Well "
        "above zero in the residuals, it means that some pattern was smoothed away.",
        number_text(fit.moran_data, 2), number_text(fit.moran_residuals, 2)));
  return passage;
}

Passage describe_selection(const Selection& selection) {
  const std::string text = fmt::format(
      "{} scored by the error in predicting data held back by {}; lower is better. The ring marks "
      "the choice.",
      words::counted(selection.curve.size(), "model") +
          (selection.curve.size() == 1 ? " was" : " were"),
      selection.method);
  return {"How β was chosen", {text}, "selection"};
}

Passage describe_convergence(const Summary& solver) {
  std::string ending = "Converged";
  if (solver.status != Status::converged)
    ending = fmt::format("Not converged ({}): the map shows the best point found",
                         name_of(solver.status));
  return {
      "Convergence",
      {fmt::format("{} after {}. The objective is {}, and the {} is {:.2g}.", ending,
                   words::counted(solver.iterations, "iteration"), number_text(solver.objective, 9),
                   solver.certificate == "stationarity" ? "distance from stationarity"
                                                        : "relative duality gap",
                   solver.gap)},
      "convergence"};
}

}  // namespace

ResultTable table_of(const Fit& fit, const Signal& signal) {
  ResultTable table;
  const std::string per = rate_unit(signal, fit.model.per);
  table.add("observed", "Observed", fit.observed);
  table.add("filtered", "Filtered", fit.filtered);
  table.add("residual", "Residual", fit.residual);
  table.columns.push_back(status_column(fit.status));
  table.columns.push_back(structure_column(fit));
  table.add("raw_rate", "Observed rate", fit.raw_rate, per);
  table.add("rate", "Filtered rate", fit.rate, per);
  table.add("risk", "Relative risk", fit.risk);
  table.working.push_back({"trend", ResultColumn::Type::real, "", "Trend", fit.x});

  table.facts.brief = model_in_brief(fit);
  table.facts.model = fit.model;
  table.facts.converged = fit.solver.status == Status::converged;
  table.description.push_back(describe_model(fit));
  if (!fit.selection.curve.empty()) table.description.push_back(describe_selection(fit.selection));
  table.description.push_back(describe_convergence(fit.solver));
  table.curve = fit.selection.curve;
  table.history = fit.solver.history;
  finish_table(signal, table);
  return table;
}

std::string summarise_model(const Fit& fit, bool has_periods) {
  const Model& model = fit.model;
  std::string terms =
      fmt::format("{}, order {}, beta {:.4g}", name_of(model.loss.value_or(LossKind::gaussian)),
                  model.order.value_or(0), model.beta.value_or(0));
  if (model.sparsity > 0) terms += fmt::format(", sparsity {:.4g}", model.sparsity);
  if (model.area_effects > 0)
    terms += fmt::format(", area effects {:.4g}", model.area_effects.value_or(0));
  if (has_periods) terms += fmt::format(", beta-time {:.4g}", model.beta_time.value_or(0));
  if (!fit.selection.method.empty()) terms += fmt::format(" (chosen by {})", fit.selection.method);
  return fmt::format("Model: {}; {:.1f} degrees of freedom.", terms, fit.degrees_of_freedom);
}

}  // namespace gsom
