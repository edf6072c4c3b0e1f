#include "model/posterior/estimate_results.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "base/words.hpp"
#include "model/posterior/estimate_settings.hpp"
#include "model/result_parts.hpp"

namespace gsom {
namespace {

std::string percent(double share) { return fmt::format("{:g} %", 100 * share); }

bool is_gaussian(const Estimate& estimate) { return estimate.model.loss == LossKind::gaussian; }

ResultColumn signal_column(const Estimate& estimate) {
  ResultColumn column{"signal", ResultColumn::Type::text, "", "Signal", {}, {"high", "low"}};
  for (const int signal : estimate.signal)
    column.numbers.push_back(signal == 0 ? std::nan("") : signal > 0 ? 0 : 1);
  return column;
}

std::string threshold_in_words(const Estimate& estimate) {
  return (is_gaussian(estimate) ? "a value of " : "a risk of ") +
         words::number_text(estimate.model.threshold.value_or(1), 4);
}

std::string member_in_words(const BlendMember& member) {
  std::string text =
      fmt::format("{} at order {} (beta {:.3g}",
                  member.member == "mode" ? "exact fit" : "posterior", member.order, member.beta);
  if (member.area_effects > 0) text += fmt::format(", area effects {:.3g}", member.area_effects);
  return text + ")";
}

std::string blend_in_words(const Estimate& estimate) {
  if (estimate.blend.size() == 1) return "the " + member_in_words(estimate.blend[0]);
  std::vector<std::string> parts;
  for (const BlendMember& member : estimate.blend) {
    if (member.weight > 0)
      parts.push_back(fmt::format("{:.0f} % {}", 100 * member.weight, member_in_words(member)));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string signals_in_words(const Estimate& estimate) {
  return fmt::format("Signals: {} high and {} low, against {}; about {} of them may be false.",
                     std::ranges::count(estimate.signal, 1),
                     std::ranges::count(estimate.signal, -1), threshold_in_words(estimate),
                     percent(estimate.model.fdr));
}

std::string share_in_words(const Estimate& estimate) {
  return fmt::format("{:.0f} % of the variation between areas has no spatial pattern.",
                     100 * estimate.unstructured_share);
}

std::string slope_in_words(const Slope& slope, const Estimate& estimate) {
  std::string text =
      fmt::format("Slope of {}: {:.3g} ({} interval {:.3g} to {:.3g})", words::shown(slope.name),
                  slope.estimate, percent(estimate.model.level), slope.lower, slope.upper);
  if (is_gaussian(estimate)) return text + ".";
  // For a column of large numbers, the ratio for one unit would round to 1.
  constexpr double visible_slope = 0.001;
  const double reach = std::max(std::abs(slope.lower), std::abs(slope.upper));
  const double units =
      reach > 0 && reach < visible_slope ? std::pow(10, std::floor(-std::log10(reach))) : 1;
  return text + fmt::format(", {} ratio of {:.4g} for {}.",
                            estimate.model.loss == LossKind::binomial ? "an odds" : "a risk",
                            std::exp(units * slope.estimate),
                            units == 1 ? "one unit" : words::number_text(units, 4) + " units");
}

constexpr const char* confounding_in_words =
    "A slope is measured against the spatial trend. Where a covariate is itself smooth over the "
    "map, "
    "the trend takes up part of its effect (spatial confounding), so the slope can be smaller, and "
    "its "
    "interval wider, than in a regression without the trend. It is an association between areas, "
    "not between people.";

std::vector<Passage> describe_estimate(const Estimate& estimate) {
  const EstimateModel& model = estimate.model;
  Passage method{"The model",
                 {loss_in_words(model.loss.value_or(LossKind::gaussian)) +
                      " Each area borrows strength from its neighbours.",
                  fmt::format("The estimates are means, from {}.", blend_in_words(estimate))}};
  if (std::isfinite(estimate.unstructured_share))
    method.paragraphs.push_back(share_in_words(estimate));
  std::vector<Passage> passages{
      {"How sure the map is",
       {fmt::format(
            "An area's underlying {} lies in its interval with a probability of about {}. The "
            "intervals are approximate, and are not for a new observation. Exceedance is the "
            "probability of lying above {}.",
            is_gaussian(estimate) ? "mean" : "rate", percent(model.level),
            threshold_in_words(estimate)),
        signals_in_words(estimate)}},
      method};
  if (!estimate.covariates.empty()) {
    Passage slopes{"Covariates", {}, "slopes"};
    for (const Slope& slope : estimate.covariates)
      slopes.paragraphs.push_back(slope_in_words(slope, estimate));
    slopes.paragraphs.emplace_back(confounding_in_words);
    passages.push_back(std::move(slopes));
  }
  return passages;
}

}  // namespace

ResultTable table_of(const Estimate& estimate, const Signal& signal) {
  ResultTable table;
  const EstimateModel& model = estimate.model;
  const std::string per = rate_unit(signal, model.per);
  const auto add_with_interval = [&](const std::string& name, const std::string& label,
                                     const std::string& unit, const auto& mean, const auto& lower,
                                     const auto& upper) {
    table.add(name, label, mean, unit);
    table.add(name + "_lower", label + ", lower limit", lower, unit);
    table.add(name + "_upper", label + ", upper limit", upper, unit);
  };
  table.add("observed", "Observed", estimate.observed);
  add_with_interval("filtered", "Estimate", "", estimate.filtered, estimate.filtered_lower,
                    estimate.filtered_upper);
  table.add("residual", "Residual", estimate.residual);
  table.columns.push_back(status_column(estimate.status));
  table.add("raw_rate", "Observed rate", estimate.raw_rate, per);
  add_with_interval("rate", "Estimated rate", per, estimate.rate, estimate.rate_lower,
                    estimate.rate_upper);
  add_with_interval("risk", "Relative risk", "", estimate.risk, estimate.risk_lower,
                    estimate.risk_upper);
  table.add("exceedance", "Probability above " + threshold_in_words(estimate), estimate.exceedance);
  table.columns.push_back(signal_column(estimate));

  ResultFacts& facts = table.facts;
  facts.model = filter_model(model);
  const BlendMember& chief = *std::ranges::max_element(estimate.blend, {}, &BlendMember::weight);
  facts.model.order = chief.order;
  facts.model.beta = chief.beta;
  facts.model.area_effects = chief.area_effects;
  facts.converged = estimate.solver.status == Status::converged;
  facts.threshold = model.threshold;
  facts.level = model.level;
  facts.fdr = model.fdr;
  facts.brief =
      fmt::format("{} model, with {} intervals{}", name_of(model.loss.value_or(LossKind::gaussian)),
                  percent(model.level), facts.converged ? "" : " (not converged)");
  facts.brief.front() = static_cast<char>(std::toupper(facts.brief.front()));
  table.description = describe_estimate(estimate);
  table.slopes = estimate.covariates;
  finish_table(signal, table);
  return table;
}

std::vector<std::string> summarise(const Estimate& estimate) {
  std::vector<std::string> lines{
      fmt::format("Model: {}; {}.", name_of(estimate.model.loss.value_or(LossKind::gaussian)),
                  blend_in_words(estimate))};
  if (is_gaussian(estimate))
    lines.push_back(fmt::format("Noise: standard deviation {:.3g}.", estimate.noise));
  if (std::isfinite(estimate.unstructured_share)) lines.push_back(share_in_words(estimate));
  for (const Slope& slope : estimate.covariates) lines.push_back(slope_in_words(slope, estimate));
  if (!estimate.covariates.empty()) lines.emplace_back(confounding_in_words);
  lines.push_back(signals_in_words(estimate));
  lines.push_back(fmt::format("Posterior: {} after {} and {:.3g} s.",
                              words::replaced(name_of(estimate.solver.status), "_", " "),
                              words::counted(estimate.solver.iterations, "sweep"),
                              estimate.solver.seconds));
  return lines;
}

}  // namespace gsom
