#include "model/posterior/strata/standard_rates.hpp"

#include <cmath>
#include <memory>
#include <numeric>

#include "model/posterior/results/adjusted_risks.hpp"
#include "model/posterior/results/totals.hpp"
#include "model/posterior/strata/raw_rates.hpp"

namespace gsom::posterior {
namespace {

std::vector<int> each_its_own(int areas) {
  std::vector<int> unit_of(areas);
  std::iota(unit_of.begin(), unit_of.end(), 0);
  return unit_of;
}

/// Each stratum has the standard's weight, which a unit's areas share as they share its people in
/// that stratum. If it has none there, they share it equally.
Summing by_standard(std::vector<int> unit_of, int units, const std::vector<double>& standard,
                    const std::vector<CellLaw>& laws) {
  const int strata = static_cast<int>(standard.size());
  Summing summing{std::move(unit_of), units, strata, std::vector<double>(laws.size())};
  const int areas = summing.areas();
  const double whole = std::reduce(standard.begin(), standard.end());
  for (int first = 0; first < std::ssize(laws); first += areas) {
    std::vector<double> people(units), members(units);
    const auto for_each_member = [&](const auto& visit) {
      for (int area = 0; area < areas; ++area) {
        if (summing.unit_of[area] >= 0 && std::isfinite(laws[first + area].mean))
          visit(first + area, summing.unit_of[area]);
      }
    };
    for_each_member([&](int cell, int unit) {
      people[unit] += laws[cell].size;
      ++members[unit];
    });
    const double weight = standard[first / areas % strata] / whole;
    for_each_member([&](int cell, int unit) {
      summing.weights[cell] =
          weight * (people[unit] > 0 ? laws[cell].size / people[unit] : 1 / members[unit]);
    });
  }

  // A unit with no estimate in some stratum has no standardised rate.
  std::vector<double> reached(summing.sums());
  for (int cell = 0; cell < std::ssize(laws); ++cell) {
    if (summing.sum_of(cell) >= 0) reached[summing.sum_of(cell)] += summing.weights[cell];
  }
  constexpr double rounding = 1e-9;
  for (int cell = 0; cell < std::ssize(laws); ++cell) {
    if (summing.sum_of(cell) >= 0 && reached[summing.sum_of(cell)] < 1 - rounding)
      summing.weights[cell] = 0;
  }
  return summing;
}

/// Counts add up over the strata that have one, as the observed and expected counts do. An area
/// with none has them all estimated.
Summing by_counted_people(std::vector<int> unit_of, int units, const StratumCounts& counts,
                          const std::vector<CellLaw>& laws) {
  Summing summing = Summing::by_size(std::move(unit_of), units, counts.size(), laws);
  const int areas = summing.areas(), in_a_period = areas * counts.size();
  for (int first = 0; first < std::ssize(laws); first += in_a_period) {
    std::vector<bool> counted(areas);
    for (int cell = first; cell < first + in_a_period; ++cell) {
      if (!std::isnan(counts.value[cell]) && laws[cell].size > 0) counted[cell % areas] = true;
    }
    for (int cell = first; cell < first + in_a_period; ++cell) {
      if (std::isnan(counts.value[cell]) && counted[cell % areas]) summing.weights[cell] = 0;
    }
  }
  return summing;
}

/// Every cell is compared with its period's standardised rate on the whole map, or with the
/// reference's, and so is any mean of cells.
void compare_with_whole_map(const Summing& whole, const Signal& signal, const EstimateModel& model,
                            std::vector<CellLaw>& laws) {
  std::vector<double> rates(whole.sums());
  for (int cell = 0; cell < std::ssize(laws); ++cell) {
    if (whole.weights[cell] > 0) rates[whole.sum_of(cell)] += whole.weights[cell] * laws[cell].mean;
  }
  for (int cell = 0; cell < std::ssize(laws); ++cell) {
    CellLaw& law = laws[cell];
    law.at_unit_risk =
        signal.reference_rate ? *signal.reference_rate * model.per : rates[whole.sum_of(cell)];
    law.at_threshold =
        model.threshold_rate.value_or(model.threshold.value_or(1) * law.at_unit_risk);
  }
}

/// The rates of one estimate, and the counts of another.
Estimate with_counts_of(Estimate counts, Estimate rates) {
  rates.observed = std::move(counts.observed);
  rates.filtered = std::move(counts.filtered);
  rates.filtered_lower = std::move(counts.filtered_lower);
  rates.filtered_upper = std::move(counts.filtered_upper);
  rates.residual = std::move(counts.residual);
  // Where nobody lives there is no count to estimate, but the neighbours still give a rate.
  for (std::size_t at = 0; at < rates.status.size(); ++at) {
    if (counts.status[at] == AreaStatus::unknown && std::isfinite(rates.rate[at]))
      counts.status[at] = AreaStatus::filled;
  }
  rates.status = std::move(counts.status);
  return rates;
}

}  // namespace

Estimate standardised_estimate(const Problem& problem, const Blend& blend,
                               std::vector<CellLaw> laws, const Estimate& of_cells,
                               const Signal& signal, const Baselines& baselines,
                               const Groups& groups, std::uint64_t seed) {
  const int areas = problem.data.areas;
  // In pairs, of rates and of counts.
  std::vector<Summing> summings;
  const auto add_units = [&](const std::vector<int>& unit_of, int units) {
    summings.push_back(by_standard(unit_of, units, signal.strata.weights, laws));
    summings.push_back(by_counted_people(unit_of, units, signal.strata, laws));
  };
  constexpr int of_whole_map = 0, of_areas = 2, of_groups = 4;
  add_units(std::vector<int>(areas), 1);
  add_units(each_its_own(areas), areas);
  if (groups.count() > 0) add_units(groups.of_area, groups.count());
  compare_with_whole_map(summings[of_whole_map], signal, problem.model, laws);

  std::vector<Estimate> sums =
      Totals(problem, blend, laws, baselines, of_cells)
          .of(summings, batches_for(problem.data.cells(), tuning::draws::for_standard));
  const auto joined = [&](int pair) {
    return with_counts_of(std::move(sums[pair + 1]), std::move(sums[pair]));
  };
  Estimate estimate = joined(of_areas);
  estimate.model = of_cells.model;
  estimate.overall = std::make_shared<Estimate>(joined(of_whole_map));
  if (groups.count() > 0) estimate.groups = std::make_shared<Estimate>(joined(of_groups));
  estimate.group_names = groups.names;
  standardise_raw_rates(signal.strata, areas, groups, estimate);
  describe_adjusted_risks(problem, blend, laws, &summings[of_areas], estimate);
  if (problem.model.draws) {
    estimate.draws =
        Drawer(problem, blend, laws).draw(*problem.model.draws, seed, &summings[of_areas]);
    for (std::size_t at = 0; at < estimate.draws.size(); ++at) {
      if (std::isnan(estimate.rate[at % estimate.rate.size()])) estimate.draws[at] = std::nan("");
    }
  }
  return estimate;
}

void standardise_raw_rates(const StratumCounts& counts, int areas, const Groups& groups,
                           Estimate& estimate) {
  const auto standardised = [&](Estimate totals, const std::vector<int>& unit_of, int units) {
    set_raw_standardised_rates(counts, unit_of, units, totals);
    return std::make_shared<Estimate>(std::move(totals));
  };
  set_raw_standardised_rates(counts, each_its_own(areas), areas, estimate);
  estimate.overall = standardised(*estimate.overall, std::vector<int>(areas), 1);
  if (estimate.groups)
    estimate.groups = standardised(*estimate.groups, groups.of_area, groups.count());
}

}  // namespace gsom::posterior
