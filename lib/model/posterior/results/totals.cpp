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

/// One group in one period. The measures are averages, weighted by the cells' sizes.
struct Totals::Sum {
  double size = 0;
  double mean = 0, at_unit_risk = 0, at_threshold = 0;
  std::array<double, BlendedCurves::parts> part_mean{};
  double lower = 0, upper = 0;  ///< The cells' own limits, for a period that is settled.
  double observed = 0;          ///< A plain sum, and NaN unless every area's value is known.
  bool varies = false, hides = false;
};

Totals::Totals(const Problem& problem, const Blend& blend, const std::vector<CellLaw>& laws,
               const Baselines& baselines, const Estimate& areas)
    : problem_(problem),
      blend_(blend),
      laws_(laws),
      baselines_(baselines),
      areas_(areas),
      has_rate_(problem.family().counts() && !areas.rate.empty()),
      taken_off_(problem.data.periods) {
  if (problem.model.change != ChangeKind::risk) return;
  const std::vector<Sum> whole = add_up(std::vector<int>(problem.data.areas), 1);
  for (int period = 0; period < problem.data.periods; ++period)
    taken_off_[period] = problem.family().compared(whole[period].mean);
}

std::vector<Totals::Sum> Totals::add_up(const std::vector<int>& group_of, int groups) const {
  const int areas = problem_.data.areas;
  std::vector<Sum> sums(std::size_t{1} * groups * problem_.data.periods);
  for (int cell = 0; cell < problem_.data.cells(); ++cell) {
    const CellLaw& law = laws_[cell];
    if (group_of[cell % areas] < 0) continue;
    Sum& sum = sums[cell / areas * groups + group_of[cell % areas]];
    if (law.size == 0) {
      // The total leaves out an area with no estimate, so it must not pass for a whole count.
      if (!has_rate_ || problem_.signal.exposure.people[cell] > 0) sum.observed = std::nan("");
      continue;
    }
    sum.size += law.size;
    const auto take = [share = law.size / sum.size](double& average, double value) {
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

/// A row for each draw, and a column for each group in each period, on the scale for comparing. For
/// changes of risk, each draw of the whole map follows, as one more group in each period.
DenseMatrix Totals::draw_sums(const std::vector<int>& group_of, int groups, int batches) const {
  const int areas = problem_.data.areas, periods = problem_.data.periods;
  const Family& family = problem_.family();
  const Drawer drawer(problem_, blend_, laws_);
  DenseMatrix draws = DenseMatrix::Zero(batches * lanes, (groups + 1) * periods);
  for (int batch = 0; batch < batches && problem_.meter.step(); ++batch) {
    const Field scores = drawer.scores(batch, own_random_numbers(batch));
    share(periods, [&](int period) {
      auto sums = draws.middleRows(batch * lanes, lanes);
      Vector sizes = Vector::Zero(groups + 1);
      const auto column_of = [&](int group) {
        return sums.col(group < groups ? period * groups + group : periods * groups + period);
      };
      for (int area = 0, cell = period * areas; area < areas; ++area, ++cell) {
        const CellLaw& law = laws_[cell];
        if (law.size == 0) continue;
        Eigen::Matrix<double, lanes, 1> drawn;
        for (int lane = 0; lane < lanes; ++lane) {
          const ScoreCurve& curve = law.curves.part[BlendedCurves::of_posteriors];
          drawn[lane] = law.varies ? family.uncompared(curve(scores[cell][lane])) : law.mean;
        }
        for (const int group : {group_of[area], groups}) {
          if (group < 0) continue;
          column_of(group) += law.size * drawn;
          sizes[group] += law.size;
        }
      }
      for (int group = 0; group <= groups; ++group) {
        for (double& sum : column_of(group)) sum = family.compared(sum / sizes[group]);
      }
    });
  }
  return draws;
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
  totals.raw_rate.push_back(observed / sum.size);
  totals.rate.push_back(mean);
  totals.rate_lower.push_back(lower);
  totals.rate_upper.push_back(upper);
  const double unit = sum.varies ? sum.at_unit_risk : none;
  totals.risk.push_back(mean / unit);
  totals.risk_lower.push_back(lower / unit);
  totals.risk_upper.push_back(upper / unit);
}

void Totals::describe_changes(const std::vector<Sum>& sums, DenseMatrix draws, int groups,
                              Estimate& totals) const {
  const Family& family = problem_.family();
  const int periods = problem_.data.periods;
  const bool of_risk = totals.model.change == ChangeKind::risk;
  const std::vector<double> taken_off = of_risk ? taken_off_ : std::vector<double>(periods);
  for (int period = 0; period < periods && of_risk; ++period)
    draws.middleCols(period * groups, groups).colwise() -=
        draws.col(periods * groups + period).eval();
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

Estimate Totals::of_groups(const std::vector<int>& group_of, int groups, int batches) const {
  const std::vector<Sum> sums = add_up(group_of, groups);
  DenseMatrix draws = draw_sums(group_of, groups, batches);
  Estimate totals;
  totals.model = areas_.model;
  // The whole map cannot gain on itself, so its own change is always that of its rate.
  if (groups == 1) totals.model.change = ChangeKind::rate;
  for (int cell = 0; cell < std::ssize(sums); ++cell)
    add_fields(sums[cell], variance_of_draws(draws.col(cell)), totals);
  totals.signal = signals_of(totals.exceedance, problem_.model.fdr);
  if (problem_.data.periods > 1) describe_changes(sums, std::move(draws), groups, totals);
  return totals;
}

Estimate Totals::of_whole_map() const {
  return of_groups(std::vector<int>(problem_.data.areas), 1,
                   batches_for(problem_.data.cells(), tuning::draws::for_variances));
}

}  // namespace gsom::posterior
