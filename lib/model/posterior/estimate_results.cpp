#include "model/posterior/estimate_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/posterior/estimate_settings.hpp"
#include "model/posterior/family.hpp"
#include "model/posterior/groups.hpp"
#include "model/posterior/results/sentences.hpp"
#include "model/posterior/strata/strata_tables.hpp"
#include "model/result_parts.hpp"

namespace gsom {
namespace {

/// `signs` are +1 for the first of the two words, −1 for the second, and 0 for null.
ResultColumn verdict_column(std::string name, std::string label, const std::vector<int>& signs,
                            std::vector<std::string> verdicts) {
  ResultColumn column{std::move(name),    ResultColumn::Type::text, "", std::move(label), {},
                      std::move(verdicts)};
  for (const int sign : signs)
    column.numbers.push_back(sign == 0 ? std::nan("") : sign > 0 ? 0 : 1);
  return column;
}

/// The fields alone. `signal` holds what the estimate's cells were given.
ResultTable fields_of(const Estimate& estimate, const Signal& signal, const ResultFacts& facts) {
  ResultTable table;
  table.facts = facts;
  const std::string per = rate_unit(signal, estimate.model.per);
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
  const bool direct = !estimate.raw_rate_lower.empty();
  const std::string raw_label = direct ? "Observed standardised rate" : "Observed rate";
  table.add("raw_rate", raw_label, estimate.raw_rate, per);
  add_with_interval("rate", direct ? "Estimated standardised rate" : "Estimated rate", per,
                    estimate.rate, estimate.rate_lower, estimate.rate_upper);
  add_with_interval("risk", "Relative risk", "", estimate.risk, estimate.risk_lower,
                    estimate.risk_upper);
  table.add("exceedance", "Probability above " + posterior::threshold_in_words(estimate),
            estimate.exceedance);
  table.columns.push_back(verdict_column("signal", "Signal", estimate.signal, {"high", "low"}));
  finish_table(signal, table);

  if (!estimate.change.empty()) {
    const bool counts = posterior::family_of(estimate).counts();
    const bool of_risk = estimate.model.change == ChangeKind::risk;
    add_with_interval("change",
                      !counts   ? "Change"
                      : of_risk ? "Change in risk"
                                : "Change in rate",
                      "", estimate.change, estimate.change_lower, estimate.change_upper);
    table.add("rising", "Probability of a rise" + posterior::change_threshold_in_words(estimate),
              estimate.rising);
    table.columns.push_back(
        verdict_column("trend", "Trend", estimate.trend, {"rising", "falling"}));
  }
  add_with_interval("adjusted_risk", "Adjusted risk", "", estimate.adjusted_risk,
                    estimate.adjusted_risk_lower, estimate.adjusted_risk_upper);
  table.add("raw_rate_lower", raw_label + ", lower limit", estimate.raw_rate_lower, per);
  table.add("raw_rate_upper", raw_label + ", upper limit", estimate.raw_rate_upper, per);
  return table;
}

ResultFacts facts_of(const Estimate& estimate, const Signal& signal) {
  const EstimateModel& model = estimate.model;
  ResultFacts facts;
  facts.brief = posterior::brief_of(estimate);
  facts.model = filter_model(model);
  const BlendMember& chief = *std::ranges::max_element(estimate.blend, {}, &BlendMember::weight);
  facts.model.order = chief.order;
  facts.model.beta = chief.beta;
  facts.model.area_effects = chief.area_effects;
  facts.converged = estimate.solver.status == Status::converged;
  facts.threshold = model.threshold;
  facts.level = model.level;
  facts.fdr = model.fdr;
  if (!estimate.change.empty()) facts.change_baseline = posterior::baseline_in_words(model);
  facts.standardised = signal.standardised;
  if (!estimate.raw_rate_lower.empty())
    facts.standard = signal.strata.standard.empty() ? "the given standard" : signal.strata.standard;
  return facts;
}

/// What a table needs to know of the groups' data: their people, added up over the areas that have
/// an estimate, as their totals are.
Signal signal_of_groups(const Estimate& areas, const Signal& signal, const Estimate& groups,
                        const std::vector<int>& group_of) {
  const auto count = groups.filtered.size() / signal.periods;
  const auto added_up = [&](const std::vector<double>& given) {
    std::vector<double> sums(given.empty() || groups.rate.empty() ? 0 : groups.filtered.size());
    for (std::size_t cell = 0; cell < areas.filtered.size() && !sums.empty(); ++cell) {
      const int group = group_of[cell % group_of.size()];
      const double value = given[cell % given.size()];
      if (group >= 0 && value > 0 && std::isfinite(areas.rate[cell]))
        sums[cell / group_of.size() * count + group] += value;
    }
    return sums;
  };
  return {signal.periods,
          groups.observed,
          {},
          added_up(signal.population),
          added_up(signal.expected),
          {},
          signal.standardised};
}

}  // namespace

ResultTable table_of(const Estimate& estimate, const Signal& signal, const Labels& labels) {
  ResultTable table = fields_of(estimate, signal, facts_of(estimate, signal));
  table.description = posterior::describe_estimate(estimate);
  if (!table.facts.standard.empty())
    table.description.push_back(
        posterior::describe_standard(table.facts.standard, signal.reference_rate.has_value()));
  if (estimate.strata)
    table.strata = std::make_shared<ResultTable>(
        last_period_by_stratum(estimate, signal, labels, table.facts));
  table.slopes = estimate.covariates;

  const auto table_of_groups = [&](const Estimate& groups, std::vector<std::string> names,
                                   const std::vector<int>& group_of) {
    auto totals = std::make_shared<ResultTable>(
        fields_of(groups, signal_of_groups(estimate, signal, groups, group_of), table.facts));
    totals->ids = std::move(names);
    totals->periods = labels.periods;
    return totals;
  };
  table.overall = table_of_groups(*estimate.overall, {"overall"},
                                  std::vector<int>(estimate.filtered.size() / signal.periods));
  if (estimate.groups) {
    table.group_of = posterior::Groups(labels.groups).of_area;
    table.groups = table_of_groups(*estimate.groups, estimate.group_names, table.group_of);
  }
  return table;
}

ResultTable table_of_draws(const Estimate& estimate, const Labels& labels) {
  ResultTable table;
  table.ids = labels.ids;
  table.periods = labels.periods;
  const auto cells = std::ssize(estimate.filtered);
  for (auto draw = estimate.draws.begin(); draw != estimate.draws.end(); draw += cells) {
    const std::size_t number = table.columns.size() + 1;
    table.add(fmt::format("draw_{}", number), fmt::format("Draw {}", number), {draw, draw + cells});
  }
  return table;
}

}  // namespace gsom
