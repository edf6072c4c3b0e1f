#include "model/validation/validation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "model/posterior/estimate_results.hpp"
#include "model/validation/held_out.hpp"
#include "model/validation/scoring.hpp"

namespace gsom::validation {
namespace {

struct Rival {
  const char *name, *label;
  Shrinkage shrinkage;
};
constexpr std::array<Rival, 3> rivals{{{"no_smoothing", "No smoothing", Shrinkage::none},
                                       {"flat", "A flat map", Shrinkage::full},
                                       {"empirical_bayes", "Empirical Bayes", Shrinkage::moments}}};
constexpr double harmless_share_suppressed = 0.02;
constexpr std::size_t models = 1 + rivals.size();
constexpr std::array nominal_levels{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99};

/// Adds up the outcomes of all the folds.
class Tally {
 public:
  Tally(const Graph& graph, const Splitter& splitter, double level, double unit_variance)
      : splitter_(splitter),
        level_(level),
        unit_variance_(unit_variance),
        deviances_(DenseMatrix::Zero(graph.nodes(), models)),
        cells_(Vector::Zero(graph.nodes())),
        pattern_(graph) {}

  void add(const Fold& fold, Beliefs estimated) {
    std::vector<Beliefs> beliefs;
    beliefs.push_back(std::move(estimated));
    for (const Rival& rival : rivals)
      beliefs.push_back(simple_beliefs(fold.train, rival.shrinkage, unit_variance_));
    std::vector<double> residuals(fold.test.areas);
    for (int first = 0; first < fold.test.cells(); first += fold.test.areas) {
      for (int area = 0; area < fold.test.areas; ++area)
        residuals[area] = add_cell(fold.test, first + splitter_.places()[area], beliefs);
      pattern_.add(residuals);
    }
  }

  Validation result() const {
    const double cells = cells_.sum();
    Validation made{folds, static_cast<std::size_t>(cells), level_, {}, {}, pattern_.lags()};
    for (std::size_t at = 0; at < models; ++at) {
      const auto own = deviances_.col(static_cast<Eigen::Index>(at));
      const Vector gaps = own - deviances_.col(0);
      made.scores.push_back({at == 0 ? "estimate" : rivals[at - 1].name,
                             at == 0 ? "This estimate" : rivals[at - 1].label, own.sum() / cells,
                             covered_[at] / cells,
                             (gaps - cells_ * (gaps.sum() / cells)).norm() / cells});
    }
    for (std::size_t at = 0; at < nominal_levels.size(); ++at)
      made.calibration.push_back({nominal_levels[at], covered_at_level_[at] / cells});
    return made;
  }

 private:
  /// Returns the estimate's residual. A cell is scored for all the models, or for none.
  double add_cell(const Observations& test, int cell, const std::vector<Beliefs>& beliefs) {
    const auto lacks_it = [&](const Beliefs& own) { return std::isnan(own[cell].mean); };
    if (test.size[cell] <= 0 || std::ranges::any_of(beliefs, lacks_it)) return std::nan("");
    ++cells_[cell % test.areas];
    std::array<Outcome, models> outcomes;
    for (std::size_t at = 0; at < models; ++at) {
      outcomes[at] = outcome_of(test.loss, test.value[cell], test.size[cell], beliefs[at][cell],
                                unit_variance_);
      deviances_(cell % test.areas, static_cast<Eigen::Index>(at)) += outcomes[at].deviance;
      covered_[at] += outcomes[at].covered(level_);
    }
    for (std::size_t at = 0; at < nominal_levels.size(); ++at)
      covered_at_level_[at] += outcomes[0].covered(nominal_levels[at]);
    return outcomes[0].normal_score();
  }

  const Splitter& splitter_;
  double level_, unit_variance_;
  DenseMatrix deviances_;  ///< A row for each area, and a column for each model.
  Vector cells_;
  std::array<double, models> covered_{};
  std::array<double, nominal_levels.size()> covered_at_level_{};
  ResidualPattern pattern_;
};

/// The same model, without what only describes its results.
EstimateModel model_for_folds(const EstimateModel& given) {
  EstimateModel model;
  model.loss = given.loss;
  model.order = given.order;
  model.beta = given.beta;
  model.area_effects = given.area_effects;
  model.dispersion = given.dispersion;
  model.per = 1;
  return model;
}

Beliefs beliefs_of_fit(const Estimate& fit, const Splitter& splitter, const Observations& train) {
  const Estimate& cells = fit.strata ? *fit.strata : fit;
  const auto for_one_unit = [&](const std::vector<double>& rates,
                                const std::vector<double>& totals) {
    if (fit.strata) return splitter.sorted(rates);
    std::vector<double> own = splitter.sorted(totals);
    for (int cell = 0; cell < train.cells() && train.counts(); ++cell)
      own[cell] /= train.size[cell];
    return own;
  };
  return beliefs_of(train, for_one_unit(cells.rate, cells.filtered),
                    for_one_unit(cells.rate_lower, cells.filtered_lower),
                    for_one_unit(cells.rate_upper, cells.filtered_upper), fit.model.level);
}

std::nullopt_t give_up(const std::string& cause, Notices& notices) {
  notices.push_back(
      {"not_validated", fmt::format("{} gave no scores: {}.", setting("validate", "true"), cause)});
  return std::nullopt;
}

}  // namespace

std::optional<Validation> validate(const Graph& graph, const Signal& signal,
                                   const std::vector<Covariate>& covariates,
                                   const EstimateModel& model, double noise, const Labels& labels,
                                   const Options& options, const Progress& progress,
                                   Notices& notices) {
  const bool counts = model.loss != LossKind::gaussian;
  if (!counts && !(noise > 0)) return give_up("the values have no noise to split", notices);
  const Splitter splitter(signal, labels.ids, model, noise);
  Tally tally(graph, splitter, model.level, counts ? splitter.cluster() : noise * noise);
  int unsettled = 0;
  for (int fold = 0; fold < folds; ++fold) {
    const Fold parts = splitter.split(fold, options.seed);
    Estimate fit;
    try {
      Notices said_already;
      fit = estimate_signal(graph, splitter.signal_of(parts.train), covariates,
                            model_for_folds(model), options, {}, said_already,
                            {labels.ids, labels.periods, labels.times});
    } catch (const InputError&) {
      return give_up("with a fifth of the data held out, too little is left to fit", notices);
    }
    if (fit.solver.status == Status::cancelled) return std::nullopt;
    unsettled += fit.solver.status == Status::converged ? 0 : 1;
    tally.add(parts, beliefs_of_fit(fit, splitter, parts.train));
    if (progress) progress(fold + 1, folds);
  }
  Validation validation = tally.result();
  if (validation.cells == 0) return give_up("there is no count or value to hold out", notices);
  validation.biased = counts && splitter.share_suppressed() > harmless_share_suppressed;
  if (validation.biased) {
    notices.push_back(
        {"biased_scores",
         fmt::format(
             "{:.0f} % of the counts are suppressed, and cannot be held out. The others were "
             "chosen by their values, so the held-out scores favour too little smoothing.",
             100 * splitter.share_suppressed())});
  }
  if (unsettled > 0) {
    notices.push_back({"folds_not_converged",
                       fmt::format("{} of the {} fits behind the held-out scores did not converge.",
                                   unsettled, folds),
                       fmt::format("Raise {}.", setting("max_iterations"))});
  }
  return validation;
}

std::vector<Listing> listings_of(const Validation& validation) {
  const auto column = [](std::string name, std::string label, const auto& rows, auto member) {
    Listing::Column made{std::move(name), std::move(label), {}};
    for (const auto& row : rows) made.numbers.push_back(row.*member);
    return made;
  };
  const auto& scores = validation.scores;
  const auto& lags = validation.residual_pattern;
  Listing::Column names{"model", "Model", {}};
  for (const Score& score : scores) names.texts.push_back(score.label);
  std::vector<Listing> listings{
      {"validation",
       "How well it predicts",
       fmt::format("Each fifth of the data was held out in turn, and predicted from the rest. A "
                   "lower deviance is better. Coverage is the share of held-out values that lie in "
                   "their {:g} % prediction interval.",
                   100 * validation.level),
       {names, column("deviance", "Held-out deviance", scores, &Score::deviance),
        column("coverage", "Coverage", scores, &Score::coverage)}},
      {"calibration",
       "Calibration",
       "The share of held-out values that lie in their prediction interval, at each level. A share "
       "under its level means that the intervals are too narrow.",
       {column("nominal", "Level of the interval", validation.calibration, &Calibration::nominal),
        column("covered", "Share covered", validation.calibration, &Calibration::covered)}}};
  if (lags.empty()) return listings;
  listings.push_back(
      {"residual_pattern",
       "Pattern left in the residuals",
       "Moran's I of the held-out residuals, between areas that are so many links apart, with the "
       "band that holds it 95 times in 100 by chance. Well above the band, the estimate has missed "
       "some pattern.",
       {column("links", "Links apart", lags, &Lag::links),
        column("moran", "Moran's I", lags, &Lag::moran),
        column("lower", "By chance, from", lags, &Lag::lower),
        column("upper", "By chance, to", lags, &Lag::upper)}});
  return listings;
}

std::string summarise(const Validation& validation) {
  const std::vector<Score>& scores = validation.scores;
  return fmt::format(
      "Held out: deviance {:.3f}, against {:.3f} with no smoothing, {:.3f} for a flat map and "
      "{:.3f} for empirical Bayes; {:.1f} % of the values lie in their {:g} % intervals.",
      scores[0].deviance, scores[1].deviance, scores[2].deviance, scores[3].deviance,
      100 * scores[0].coverage, 100 * validation.level);
}

}  // namespace gsom::validation
