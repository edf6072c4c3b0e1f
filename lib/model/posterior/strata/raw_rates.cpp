#include "model/posterior/strata/raw_rates.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numeric>
#include <span>

namespace gsom::posterior {
namespace {

struct PooledStratum {
  double cases = 0, people = 0;
};

/// Of the gamma law with this mean and variance.
double gamma_quantile(double mean, double variance, double probability) {
  using namespace boost::math::policies;
  // Beyond this shape the law is normal to five digits of its quantiles, and the series is slow.
  constexpr double largest_shape = 1e9;
  const double shape = mean * mean / variance, used = std::min(shape, largest_shape);
  const double relative = boost::math::gamma_p_inv(used, probability,
                                                   make_policy(promote_double<false>(),
                                                               evaluation_error<ignore_error>())) /
                          used;
  return mean * (shape > used ? 1 + (relative - 1) * std::sqrt(used / shape) : relative);
}

void add_raw_rate(std::span<const PooledStratum> strata, const std::vector<double>& weights,
                  Estimate& estimate) {
  const EstimateModel& model = estimate.model;
  const double whole = std::reduce(weights.begin(), weights.end());
  double rate = 0, variance = 0, steps = 0, squared_steps = 0, counted = 0;
  for (std::size_t at = 0; at < strata.size(); ++at) {
    if (weights[at] == 0 || (strata[at].people == 0 && strata[at].cases == 0)) continue;
    // What one more case, or under dispersion one more batch of cases, would add to the rate.
    const double step = model.dispersion * model.per * weights[at] / whole / strata[at].people;
    const double part = step * strata[at].cases / model.dispersion;
    rate += part;
    variance += step * part;
    steps += step;
    squared_steps += step * step;
    ++counted;
  }
  const bool known = counted > 0 && std::isfinite(rate + variance + squared_steps);
  const double none = std::nan(""), tail = (1 - model.level) / 2;
  estimate.raw_rate.push_back(known ? rate : none);
  estimate.raw_rate_lower.push_back(!known     ? none
                                    : rate > 0 ? gamma_quantile(rate, variance, tail)
                                               : 0);
  estimate.raw_rate_upper.push_back(
      known ? gamma_quantile(rate + steps / counted, variance + squared_steps / counted, 1 - tail)
            : none);
}

}  // namespace

void set_raw_standardised_rates(const StratumCounts& counts, const std::vector<int>& unit_of,
                                int units, Estimate& estimate) {
  const std::size_t areas = unit_of.size(), strata = counts.size();
  std::vector<PooledStratum> pooled(counts.value.size() / areas * units);
  for (std::size_t cell = 0; cell < counts.value.size(); ++cell) {
    const int unit = unit_of[cell % areas];
    const double people = counts.population[cell];
    // A cell with neither people nor a count is no part of a larger unit.
    const bool absent =
        std::isnan(people) && std::isnan(counts.value[cell]) && units < std::ssize(unit_of);
    if (unit < 0 || people == 0 || absent) continue;
    const std::size_t place = cell / areas;
    PooledStratum& sum = pooled[(place / strata * units + unit) * strata + place % strata];
    const bool hidden = !counts.upper.empty() && !std::isnan(counts.upper[cell]);
    sum.cases += hidden ? std::nan("") : counts.value[cell];
    sum.people += people;
  }
  estimate.raw_rate.clear();
  for (std::size_t first = 0; first < pooled.size(); first += strata)
    add_raw_rate(std::span(pooled).subspan(first, strata), counts.weights, estimate);
}

}  // namespace gsom::posterior
