#include "model/posterior/results/totals.hpp"

#include "base/team.hpp"
#include "model/posterior/results/changes.hpp"
#include "model/posterior/results/signals.hpp"

namespace gsom::posterior {
namespace {

/// A variance that is itself estimated from a few draws is raised, as Student's t would raise it.
template <class Draws>
double variance_of_draws(const Draws& draws) {
  const auto count = static_cast<double>(draws.size());
  return (draws.array() - draws.mean()).square().sum() / (count - tuning::draws::lost_freedom);
}

}  // namespace

/// One group in one period. The measures are averages, with the summing's weights.
struct Totals::Sum {
  double size = 0, people = 0;
  double mean = 0, at_unit_risk = 0, at_threshold = 0;
  std::array<double, BlendedCurves::parts> part_mean{};
  double lower = 0, upper = 0;  ///< The cells' own limits, for a period that is settled.
  double observed = 0;          ///< A plain sum, and NaN unless every area's value is known.
  bool varies = false, hides = false;
};

/// A summing's sums, with a row for each draw and a column for each sum, on the scale for
/// comparing.
struct Totals::Drawn {
  std::vector<Sum> sums;
  DenseMatrix draws;
};

Totals::Totals(const Problem& problem, const Blend& blend, const std::vector<CellLaw>& laws,
               const Baselines& baselines, const Estimate& areas)
    : problem_(problem),
      blend_(blend),
      laws_(laws),
      baselines_(baselines),
      areas_(areas),
      has_rate_(problem.family().counts() && !areas.rate.empty()) {}

Summing Totals::whole_map() const {
  return Summing::by_size(std::vector<int>(problem_.data.areas), 1, problem_.strata, laws_);
}

std::vector<double> Totals::taken_off_changes() const {
  std::vector<double> taken_off(problem_.periods());
  if (problem_.model.change != ChangeKind::risk) return taken_off;
  std::ranges::transform(add_up(whole_map()), taken_off.begin(),
                         [&](const Sum& sum) { return problem_.family().compared(sum.mean); });
  return taken_off;
}

std::vector<Totals::Sum> Totals::add_up(const Summing& summing) const {
  const Exposure& exposure = problem_.signal.exposure;
  std::vector<Sum> sums(summing.sums());
  for (int cell = 0; cell < problem_.data.cells(); ++cell) {
    const CellLaw& law = laws_[cell];
    if (summing.sum_of(cell) < 0) continue;
    Sum& sum = sums[summing.sum_of(cell)];
    const double weight = summing.weights[cell];
    if (weight == 0) {
      // The total leaves out an area with no estimate, so it must not pass for a whole count.
      if (!std::isfinite(law.mean) && (!has_rate_ || exposure.people[cell] > 0))
        sum.observed = std::nan("");
      continue;
    }
    sum.size += weight;
    if (has_rate_)
      sum.people += exposure.people[cell] / (exposure.is_population ? problem_.model.per : 1);
    const auto take = [share = weight / sum.size](double& average, double value) {
      average += share * (value - average);
    };
    take(sum.mean, law.mean);
    take(sum.at_unit_risk, law.at_unit_risk);
    take(sum.at_threshold, law.at_threshold);
    for (int part = 0; part < BlendedCurves::parts; ++part)
      take(sum.part_mean[part], law.part_mean[part]);
    take(sum.lower, (has_rate_ ? areas_.rate_lower : areas_.filtered_lower)[cell]);
    take(sum.upper, (has_rate_ ? areas_.rate_upper : areas_.filtered_upper)[cell]);
    sum.observed += areas_.observed[cell];
    sum.varies = sum.varies || law.varies;
    sum.hides = sum.hides || areas_.status[cell] == AreaStatus::suppressed;
  }
  return sums;
}

std::vector<Totals::Drawn> Totals::draw_sums(const std::vector<Summing>& summings,
                                             int batches) const {
  const int areas = problem_.data.areas, in_a_period = areas * problem_.strata;
  const Family& family = problem_.family();
  std::vector<Drawn> found;
  found.reserve(summings.size());
  for (const Summing& summing : summings)
    found.push_back({add_up(summing), DenseMatrix::Zero(batches * lanes, summing.sums())});

  const Drawer drawer(problem_, blend_, laws_);
  for (int batch = 0; batch < batches && problem_.meter.step(); ++batch) {
    const Field scores = drawer.scores(batch, own_random_numbers(batch));
    share(problem_.periods(), [&](int period) {
      for (int cell = period * in_a_period; cell < (period + 1) * in_a_period; ++cell) {
        const CellLaw& law = laws_[cell];
        const ScoreCurve& curve = law.curves.part[BlendedCurves::of_posteriors];
        Eigen::Matrix<double, lanes, 1> drawn;
        for (int lane = 0; lane < lanes; ++lane)
          drawn[lane] = law.varies ? family.uncompared(curve(scores[cell][lane])) : law.mean;
        const int area = cell % areas;
        for (std::size_t k = 0; k < summings.size(); ++k) {
          const Summing& summing = summings[k];
          if (summing.unit_of[area] < 0 || summing.weights[cell] == 0) continue;
          found[k].draws.block<lanes, 1>(batch * lanes,
                                         period * summing.units + summing.unit_of[area]) +=
              summing.weights[cell] * drawn;
        }
      }
    });
  }
  for (Drawn& one : found) {
    for (int sum = 0; sum < one.draws.cols(); ++sum) {
      for (double& value : one.draws.col(sum)) value = family.compared(value / one.sums[sum].size);
    }
  }
  return found;
}

void Totals::add_fields(const Sum& sum, double variance, Estimate& totals) const {
  const Family& family = problem_.family();
  const double none = std::nan("");
  double mean = sum.size > 0 ? sum.mean : none, exceedance = none;
  double lower = sum.size > 0 ? sum.lower : none, upper = sum.size > 0 ? sum.upper : none;
  if (sum.varies) {
    BlendedCurves law;
    for (int part = 0; part < BlendedCurves::parts; ++part)
      law.part[part] =
          ScoreCurve::of(family.law_with_mean(family.compared(sum.part_mean[part]), variance));
    const double tail = (1 - problem_.model.level) / 2, score = normal_quantile(tail);
    lower = std::min(mean, family.uncompared(law.quantile(tail, score, blend_.exact_weight)));
    upper = std::max(mean, family.uncompared(law.quantile(1 - tail, -score, blend_.exact_weight)));
    exceedance = 1 - law.probability_below(family.compared(sum.at_threshold), blend_.exact_weight);
  }

  const double to_value = family.counts() ? sum.size : 1;
  const double observed = sum.size > 0 ? sum.observed * (to_value / sum.size) : none;
  totals.observed.push_back(observed);
  totals.filtered.push_back(to_value * mean);
  totals.filtered_lower.push_back(to_value * lower);
  totals.filtered_upper.push_back(to_value * upper);
  totals.residual.push_back(observed - to_value * mean);
  totals.status.push_back(sum.size == 0           ? AreaStatus::unknown
                          : !std::isnan(observed) ? AreaStatus::observed
                          : sum.hides             ? AreaStatus::suppressed
                                                  : AreaStatus::filled);
  totals.exceedance.push_back(exceedance);
  if (!has_rate_) return;
  totals.raw_rate.push_back(observed / sum.people);
  totals.rate.push_back(mean);
  totals.rate_lower.push_back(lower);
  totals.rate_upper.push_back(upper);
  const double unit = sum.varies ? sum.at_unit_risk : none;
  totals.risk.push_back(mean / unit);
  totals.risk_lower.push_back(lower / unit);
  totals.risk_upper.push_back(upper / unit);
}

void Totals::describe_changes(const Drawn& units, const Drawn& whole, Estimate& totals) const {
  const Family& family = problem_.family();
  const std::vector<Sum>& sums = units.sums;
  const int periods = problem_.periods(), groups = static_cast<int>(sums.size()) / periods;
  std::vector<double> taken_off(periods);
  DenseMatrix draws = units.draws;
  for (int period = 0; period < periods && totals.model.change == ChangeKind::risk; ++period) {
    taken_off[period] = family.compared(whole.sums[period].mean);
    draws.middleCols(period * groups, groups).colwise() -= whole.draws.col(period);
  }
  const DenseMatrix measures =
      draws.unaryExpr([&](double value) { return family.uncompared(value); });

  ChangeFields fields(problem_, totals);
  for (int cell = baselines_.first_compared() * groups; cell < periods * groups; ++cell) {
    const int period = cell / groups, group = cell % groups;
    const Baselines::Span span = baselines_.of(period);
    Vector before = Vector::Zero(draws.rows());
    bool varies = sums[cell].varies;
    for (int at = span.first; at < span.end; ++at) {
      before += measures.col(at * groups + group) / span.size();
      varies = varies && sums[at * groups + group].varies;
    }
    if (!varies) continue;
    for (double& value : before) value = family.compared(value);

    const auto mean_in = [&](int at) { return sums[at * groups + group].mean; };
    const double now = family.compared(mean_in(period)) - taken_off[period];
    const double then = baseline_level(family, span, mean_in, taken_off);
    const double middle = family.law_with_mean(now, variance_of_draws(draws.col(cell))).mean -
                          family.law_with_mean(then, variance_of_draws(before)).mean;
    fields.set(cell, now - then,
               ScoreCurve::of({middle, variance_of_draws(draws.col(cell) - before)}));
  }
  fields.finish();
}

std::vector<Estimate> Totals::of(const std::vector<Summing>& summings, int batches) const {
  const std::vector<Drawn> drawn = draw_sums(summings, batches);
  std::vector<Estimate> estimates(summings.size());
  for (std::size_t k = 0; k < summings.size(); ++k) {
    Estimate& totals = estimates[k];
    totals.model = areas_.model;
    // The whole map cannot gain on itself, so its own change is always that of its rate.
    if (summings[k].units == 1) totals.model.change = ChangeKind::rate;
    for (int sum = 0; sum < std::ssize(drawn[k].sums); ++sum)
      add_fields(drawn[k].sums[sum], variance_of_draws(drawn[k].draws.col(sum)), totals);
    totals.signal = signals_of(totals.exceedance, problem_.model.fdr);
    if (problem_.periods() > 1) describe_changes(drawn[k], drawn.front(), totals);
  }
  return estimates;
}

Estimate Totals::of_groups(const std::vector<int>& group_of, int groups, int batches) const {
  return of({whole_map(), Summing::by_size(group_of, groups, problem_.strata, laws_)}, batches)
      .back();
}

Estimate Totals::of_whole_map() const {
  return of({whole_map()}, batches_for(problem_.data.cells(), tuning::draws::for_variances)).back();
}

}  // namespace gsom::posterior
