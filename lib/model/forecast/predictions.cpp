#include "model/forecast/predictions.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "base/parallel.hpp"
#include "model/forecast/scores.hpp"

namespace gsom::forecasting {
namespace {

constexpr double none = std::numeric_limits<double>::quiet_NaN();

/// 1 for each area that is forecast from this period, and otherwise 0.
Array forecast_areas(const Series& series, int origin) {
  const auto first = Eigen::ArrayXi::Map(series.first_count.data(), series.areas);
  return (first <= origin && series.sizes[origin] > 0).cast<double>();
}

void make_room(Forecasts& forecasts, std::size_t units, const Forecast& whole) {
  for (auto* column : {&forecasts.mean, &forecasts.median, &forecasts.lower, &forecasts.upper,
                       &forecasts.rate, &forecasts.observed, &forecasts.surprise})
    column->assign(units * whole.targets.size(), none);
  forecasts.quantiles.assign(whole.model.probabilities.size(),
                             std::vector(units * whole.model.ahead, none));
}

/// One target's forecasts of one kind of unit.
struct Block {
  const ForecastModel& model;
  std::size_t target;
  const Counts* counts;  ///< Null for a future period.
  Forecasts& forecasts;
  ScoreSum& scores;

  ScoreSum::Stated stated(CountLaw& law) const {
    const double tail = (1 - model.level) / 2;
    return {law.quantile(0.5), law.quantile(tail), law.quantile(1 - tail)};
  }

  void score(Eigen::Index unit, CountLaw& law, ScoreSum::Stated said, ScoreSum& sum) const {
    const double low = counts->low[unit], high = counts->high[unit];
    sum.add(said, model.level, low, high, law.log_probability(low, high));
  }

  /// `people` is NaN where there is no rate.
  void set(Eigen::Index unit, Eigen::Index units, CountLaw law, double people) const {
    const std::size_t cell = target * units + unit;
    const ScoreSum::Stated said = stated(law);
    forecasts.mean[cell] = law.mean();
    forecasts.median[cell] = said.median;
    forecasts.lower[cell] = said.lower;
    forecasts.upper[cell] = said.upper;
    forecasts.rate[cell] = law.mean() / people;
    if (counts == nullptr) {
      for (std::size_t at = 0; at < model.probabilities.size(); ++at)
        forecasts.quantiles[at][cell] = law.quantile(model.probabilities[at]);
    } else if (counts->known(unit)) {
      score(unit, law, said, scores);
      if (!counts->exact(unit)) return;
      forecasts.observed[cell] = counts->low[unit];
      forecasts.surprise[cell] = std::max(1 - law.at_most(std::ceil(counts->low[unit]) - 1), 0.0);
    }
  }
};

struct TargetScores {
  ScoreSum areas, groups, overall, baseline;
};

}  // namespace

Tiers counts_at(const Series& series, const posterior::Groups& groups, int period, int origin) {
  const Counts& all = series.counts[period];
  const Array counted = forecast_areas(series, origin);
  const Array gaps = counted * all.low.isNaN().cast<double>();
  const auto complete = (group_sums(groups, gaps) == 0 && group_sums(groups, counted) > 0).eval();
  const auto group_totals = [&](const Array& values) -> Array {
    return complete.select(group_sums(groups, (counted > 0).select(values, 0)), none);
  };
  const auto total = [&](const Array& values) {
    return Array::Constant(1, counted.sum() > 0 ? (counted > 0).select(values, 0).sum() : none);
  };
  return {all, {group_totals(all.low), group_totals(all.high)}, {total(all.low), total(all.high)}};
}

void predict(const Series& series, const posterior::Groups& groups,
             const std::vector<Outlooks>& outlooks, const std::vector<Course::Total>& totals,
             int threads, Forecast& forecast) {
  const ForecastModel& model = forecast.model;
  make_room(forecast.areas, series.areas, forecast);
  make_room(forecast.groups, groups.count(), forecast);
  make_room(forecast.overall, 1, forecast);
  const double rate_unit = series.sized_by_cases ? none : series.has_population ? 1 / model.per : 1;
  std::vector<TargetScores> scores(forecast.targets.size());

  parallel_for(static_cast<int>(scores.size()), threads, [&](int target, int) {
    const auto [period, horizon] = forecast.targets[target];
    const int origin = period - horizon;
    const Outlooks& made = outlooks[target];
    const double centre = totals[target].centre;
    const SharedError& shared = totals[target].error;
    const bool is_past = period < series.periods();
    const Tiers counts = is_past ? counts_at(series, groups, period, origin) : Tiers();
    const auto block = [&](const Counts& own, Forecasts& forecasts, ScoreSum& sum) {
      return Block{model, static_cast<std::size_t>(target), is_past ? &own : nullptr, forecasts,
                   sum};
    };
    const Array counted = forecast_areas(series, origin);
    const Array shares = counted * made.areas.shares;
    const Array people = counted * series.sizes[origin] * rate_unit;

    const Block of_areas = block(counts.areas, forecast.areas, scores[target].areas);
    for (int area = 0; area < series.areas; ++area) {
      if (counted[area] == 0) continue;
      const double mean = centre * shares[area];
      Dispersion dispersion = made.areas.rule(mean, made.areas.volatility[area]);
      // An area that has not reported for a while may have drifted for longer than the others.
      dispersion.quadratic *= 1 + made.silences[area] / horizon;
      of_areas.set(area, series.areas, {mean, dispersion, shared}, people[area]);
      if (!is_past || model.backtest == 0 || !counts.areas.known(area)) continue;
      const double repeated = made.baseline.shares[area];
      CountLaw law(repeated, made.baseline.rule(repeated, made.baseline.volatility[area]), {});
      ScoreSum::Stated said = of_areas.stated(law);
      said.median = made.last_counts[area];
      of_areas.score(area, law, said, scores[target].baseline);
    }

    const Block of_groups = block(counts.groups, forecast.groups, scores[target].groups);
    const Array means = centre * group_sums(groups, shares), sizes = group_sums(groups, people);
    for (int group = 0; group < groups.count(); ++group) {
      if (means[group] == 0) continue;
      const Dispersion dispersion = made.groups.rule(means[group], made.groups.volatility[group]);
      of_groups.set(group, groups.count(), {means[group], dispersion, shared},
                    series.sized_by_cases ? none : sizes[group]);
    }

    if (shares.sum() == 0) return;
    const Dispersion noise = dispersion_of_sum(made.areas, shares, centre);
    block(counts.overall, forecast.overall, scores[target].overall)
        .set(0, 1, {centre * shares.sum(), noise, shared}, people.sum());
  });

  const auto by_horizon = [&](ScoreSum TargetScores::*kind) {
    std::vector<ScoreSum> sums(model.backtest > 0 ? model.ahead : 0);
    for (std::size_t target = 0; target < scores.size() && !sums.empty(); ++target)
      sums[forecast.targets[target].horizon - 1].add(scores[target].*kind);
    std::vector<ForecastScores> means;
    means.reserve(sums.size());
    for (const ScoreSum& sum : sums) means.push_back(sum.means());
    return means;
  };
  forecast.areas.scores = by_horizon(&TargetScores::areas);
  forecast.groups.scores = by_horizon(&TargetScores::groups);
  forecast.overall.scores = by_horizon(&TargetScores::overall);
  forecast.baseline = by_horizon(&TargetScores::baseline);
}

}  // namespace gsom::forecasting
