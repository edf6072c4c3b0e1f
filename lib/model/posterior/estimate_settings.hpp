#pragma once

#include "gsom/estimate.hpp"
#include "model/model_settings.hpp"

namespace gsom {

std::string_view name_of(ChangeKind kind);
void choose(ChangeKind& kind, std::string_view name);

template <class Visit>
void each_setting(EstimateModel& model, const Visit& visit) {
  visit(
      Setting{
          "loss", "NAME",
          "gaussian, poisson or binomial (default: poisson with a population or expected counts)"},
      model.loss);
  visit(Setting{"level", "P", "Of the intervals (0.95)", Range::probability}, model.level);
  visit(Setting{"threshold", "R",
                "The risk that exceedance and signals refer to (1); under the Gaussian loss, a "
                "value (each period's mean)"},
        model.threshold);
  visit(Setting{"threshold_rate", "R", "In place of a risk: a rate, such as an alert level",
                Range::positive, Applies::when_set},
        model.threshold_rate);
  visit(Setting{"fdr", "Q",
                "The expected share of false signals, among the highs and among the lows (0.05)",
                Range::probability},
        model.fdr);
  visit(Setting{"dispersion", "D",
                "The data have D times the loss's variance, as when cases come in clusters (1)",
                Range::positive},
        model.dispersion);
  visit(Setting{"order", "K", "1 or 2 (both are blended; 2 if beta is given)", Range::order},
        model.order);
  visit(
      Setting{"beta", "B", "Take exactly this model, with no blend (learnt)", Range::not_negative},
      model.beta);
  visit(Setting{"area_effects", "SD",
                "Each area's own departure from the trend (learnt; 0 if beta is given)",
                Range::deviation},
        model.area_effects);
  visit(per_setting, model.per);
  visit(Setting{"baseline", "N|FIRST..LAST",
                "What a period's change compares it with: the mean of the N periods before (1), or "
                "of these periods",
                Range::any, Applies::with_periods},
        model.baseline);
  visit(Setting{"change", "KIND",
                "rate (default): is it rising here? risk: is it gaining on the whole map?",
                Range::any, Applies::with_periods},
        model.change);
  visit(
      Setting{
          "change_threshold", "R",
          "The ratio that rising and trend refer to (1); under the Gaussian loss, a difference (0)",
          Range::not_negative, Applies::with_periods},
      model.change_threshold);
  visit(Setting{"draws", "N", "Make this many joint draws of the rates", Range::positive},
        model.draws);
}

/// Whether an estimate reads this entry of the solver's Options.
inline bool applies_to_estimates(const Setting& entry) {
  const std::string_view name = entry.name;
  return name == "threads" || name == "seed" || name == "max_iterations";
}

/// The same settings as far as the trend filter has them.
Model filter_model(const EstimateModel& model);

/// Throws InputError for a value out of range.
void check_model(const EstimateModel& model);

}  // namespace gsom
