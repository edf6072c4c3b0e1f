#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gsom/trend_filter.hpp"

namespace gsom {

/// Something that may explain the signal. One of the two lists is filled, with an entry for each
/// area or for each cell.
struct Covariate {
  std::string name;
  std::vector<double> numbers;  ///< NaN is missing.
  /// Each is compared with the commonest. Empty text is missing.
  std::vector<std::string> categories{};
};

/// What the areas and periods are called. Each list may be left empty.
struct Labels {
  /// One for each area. With them, the result does not depend on the order of the areas.
  std::vector<std::string> ids{};
  /// One for each period, for EstimateModel::baseline. Empty: they are "1", "2" and so on.
  std::vector<std::string> periods{};
  /// When each period was, rising, in any unit. Empty: they are evenly spaced.
  std::vector<double> times{};
  /// One for each area: the larger unit whose totals it counts in. Empty text is none.
  std::vector<std::string> groups{};
};

/// What is compared with its baseline: a cell's rate, or its rate against the whole map's.
enum class ChangeKind { rate, risk };

/// With `beta`, the result is the posterior of exactly this model: order 2 and no area effects
/// unless given. Without it, what is unset is learnt from the data, and several fits are blended.
struct EstimateModel {
  std::optional<LossKind> loss;  ///< Unset: Poisson with an exposure, else Gaussian. Not Cauchy.
  std::optional<int> order;      ///< 1 or 2.
  std::optional<double> beta;
  std::optional<double> area_effects;  ///< The standard deviation of most of them; 0 is none.
  double dispersion = 1;               ///< The data have this many times the loss's variance.
  double level = 0.95;                 ///< Of the intervals, which have equal tails.
  /// The risk that exceedance refers to (1); under the Gaussian loss, a value (the mean).
  std::optional<double> threshold;
  double fdr = 0.05;    ///< The share of signals that is expected to be false.
  double per = 100000;  ///< Rates are per this many people.

  /// What a period is compared with: "N" for the mean of the N periods before it ("1"), or
  /// "FIRST..LAST" for the mean of these periods.
  std::optional<std::string> baseline{};
  ChangeKind change = ChangeKind::rate;
  /// The ratio that `rising` refers to (1); under the Gaussian loss, a difference (0).
  std::optional<double> change_threshold{};
  std::optional<int> draws{};  ///< How many joint draws to make, from Options::seed.
  /// In place of `threshold`: the rate, per `per`, that exceedance refers to.
  std::optional<double> threshold_rate{};
};

/// A covariate's effect on the log risk, the log odds or the value, for one of its units.
struct Slope {
  std::string name;  ///< For a category, NAME=CATEGORY.
  double estimate = 0, lower = 0, upper = 0;
};

/// One of the fits that are averaged.
struct BlendMember {
  std::string member;  ///< "posterior", "joint" over periods, or "mode" for an exact fit.
  double weight = 0;
  int order = 0;
  double beta = 0;
  double area_effects = 0;
};

/// The result. Each vector has one entry for each cell, with NaN where a value is undefined.
/// Estimates are means, and intervals are of the underlying mean, not of a new observation.
struct Estimate {
  /// As given, with the loss and the threshold set. That is NaN where each period has its own.
  EstimateModel model;
  /// `iterations` counts sweeps, and `gap` is the last one's move in standard deviations.
  Summary solver;

  std::vector<double> observed, filtered, filtered_lower, filtered_upper, residual;
  std::vector<AreaStatus> status;
  /// Empty without an exposure.
  std::vector<double> raw_rate, rate, rate_lower, rate_upper, risk, risk_lower, risk_upper;
  std::vector<double> exceedance;  ///< The probability of lying above the threshold.
  std::vector<int> signal;         ///< +1 for high, −1 for low, and otherwise 0.

  std::vector<Slope> covariates;
  std::vector<BlendMember> blend;
  /// Of the variation between areas, the share that has no spatial pattern. NaN with no area
  /// effects.
  double unstructured_share = 0;
  double noise = 0;  ///< The Gaussian noise's standard deviation at weight 1; NaN for counts.
  std::vector<std::string> warnings;

  /// Empty without periods. The ratio to the baseline; under the Gaussian loss, the difference.
  std::vector<double> change{}, change_lower{}, change_upper{};
  std::vector<double> rising{};  ///< The probability that the change is above its threshold.
  std::vector<int> trend{};      ///< +1 for rising, −1 for falling, and otherwise 0.

  /// For each of `covariates`, a round number of its units that is near its spread over the map.
  std::vector<double> covariate_steps{};
  /// Joint draws of `rate`, or of `filtered` where there is none, at draw·cells + cell.
  std::vector<double> draws{};

  /// Estimates in which the whole map, or each of `group_names`, takes the place of an area. They
  /// have the model and the vectors for each cell, and nothing else. `groups` may be null.
  std::shared_ptr<const Estimate> overall{}, groups{};
  std::vector<std::string> group_names{};

  /// Empty without covariates or an exposure. The risk that the covariates leave unexplained.
  std::vector<double> adjusted_risk{}, adjusted_risk_lower{}, adjusted_risk_upper{};
  /// Empty unless rates are directly standardised. Tiwari's modified gamma interval.
  std::vector<double> raw_rate_lower{}, raw_rate_upper{};
  /// Null without Signal::strata. It has `observed`, `status`, `filtered`, `raw_rate`, and `rate`
  /// with its bounds, in the order of StratumCounts::value.
  std::shared_ptr<const Estimate> strata{};
};

/// Estimates a signal on a graph, with intervals. Of the options it reads `threads`, `seed`,
/// `max_iterations` and `cancelled`. Throws InputError or CellError for input that cannot be used.
Estimate estimate(const Graph& graph, const Signal& signal,
                  const std::vector<Covariate>& covariates = {}, const EstimateModel& model = {},
                  const Options& options = {}, const Progress& progress = {},
                  const Labels& labels = {});

}  // namespace gsom
