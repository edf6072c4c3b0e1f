#include "model/posterior/strata/stratified.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "model/posterior/tuning.hpp"

namespace gsom::posterior {
namespace {

void check_strata_sizes(int areas, const Signal& signal) {
  const StratumCounts& counts = signal.strata;
  const int strata = counts.size();
  const auto cells = std::int64_t{areas} * strata * signal.periods;
  if (std::ssize(counts.value) != cells || std::ssize(counts.population) != cells ||
      (!counts.upper.empty() && std::ssize(counts.upper) != cells)) {
    fail(
        "The strata have {} values, {} upper bounds and {} populations, for {} areas in {} strata "
        "and {} period(s).",
        counts.value.size(), counts.upper.size(), counts.population.size(), areas, strata,
        signal.periods);
  }
  for (const StratumFactor& factor : counts.factors) {
    if (std::ssize(factor.labels) != strata ||
        (!factor.positions.empty() && std::ssize(factor.positions) != strata) ||
        !std::ranges::all_of(factor.positions, [](double at) { return std::isfinite(at); }))
      fail(
          "The factor {} needs a label for each of the {} strata, and finite positions for all or "
          "none.",
          factor.name, strata);
  }
}

/// How strata that lie along a line may go together. Each is a covariance.
void add_ordered_likenesses(const std::vector<double>& positions, std::vector<DenseMatrix>& found) {
  const auto [first, last] = std::ranges::minmax(positions);
  const auto strata = std::ssize(positions);
  const Vector along = (Vector::Map(positions.data(), strata).array() - first) / (last - first);
  // Near ones are alike, by Matérn's law of order 3/2.
  found.emplace_back(
      DenseMatrix::NullaryExpr(strata, strata, [&](Eigen::Index one, Eigen::Index other) {
        const double away =
            std::numbers::sqrt3 * std::abs(along[one] - along[other]) / tuning::strata::reach;
        return (1 + away) * std::exp(-away);
      }));
  // A pattern may also fade from one end to the other, as that of deaths fades with age.
  for (const Vector& ramp : {along, Vector(1 - along.array())})
    found.emplace_back(ramp.lazyProduct(ramp.transpose()));
}

}  // namespace

void check_strata(int areas, const Signal& signal, const EstimateModel& model, Notices& notices) {
  const StratumCounts& counts = signal.strata;
  const int strata = counts.size();
  if (model.loss.value_or(LossKind::poisson) != LossKind::poisson)
    refuse({"loss_settings", "Counts by stratum go with the Poisson loss.",
            fmt::format("Leave out {}.", setting("loss"))});
  if (strata > tuning::strata::most ||
      std::int64_t{strata} * signal.periods > limits::linked_periods) {
    refuse({"too_many_strata",
            fmt::format("There are {} strata in {} period(s). A rate for each is limited to {} "
                        "strata, and to {} strata times periods.",
                        strata, signal.periods, tuning::strata::most, limits::linked_periods),
            "Use wider strata, or fewer or longer periods."});
  }
  check_strata_sizes(areas, signal);
  if (model.beta && strata > 1) {
    notices.push_back(
        {"strata_apart",
         fmt::format(
             "With {} each stratum is smoothed alone, from its own few cases. Areas are then drawn "
             "too far together, and the intervals of standardised rates can be much too narrow.",
             setting("beta")),
         "Leave it out, so that the strata borrow from each other."});
  }
  const auto is_weight = [](double weight) { return weight >= 0 && weight < limits::value; };
  if (!counts.weights.empty() &&
      (std::ssize(counts.weights) != strata || !std::ranges::all_of(counts.weights, is_weight) ||
       std::ranges::max(counts.weights) == 0))
    fail(
        "The standard needs a weight for each of the {} strata. None may be negative, and not all "
        "zero.",
        strata);
  for (std::size_t cell = 0; cell < counts.value.size(); ++cell) {
    if (!(counts.value[cell] < 0 || counts.population[cell] < 0)) continue;
    const auto place = static_cast<int>(cell / areas);
    throw NoticeError<CellError>(
        {"negative_count", fmt::format("The stratum {} has a count of {} and a population of {}, "
                                       "but neither may be negative.",
                                       counts.factors[0].labels[place % strata], counts.value[cell],
                                       counts.population[cell])},
        static_cast<int>(cell % areas), place / strata);
  }
}

Signal with_sums_of_strata(int areas, Signal signal) {
  check_strata_sizes(areas, signal);
  const StratumCounts& counts = signal.strata;
  signal.value.assign(counts.value.size() / counts.size(), std::nan(""));
  signal.population = signal.value;
  const auto add = [](double& sum, double part) {
    if (!std::isnan(part)) sum = std::isnan(sum) ? part : sum + part;
  };
  for (std::size_t cell = 0; cell < counts.value.size(); ++cell) {
    const std::size_t at = cell / areas / counts.size() * areas + cell % areas;
    add(signal.value[at], counts.value[cell]);
    add(signal.population[at], counts.population[cell]);
  }
  return signal;
}

Signal signal_by_place(const Signal& signal) {
  const StratumCounts& counts = signal.strata;
  Signal by_place;
  by_place.periods = signal.periods * counts.size();
  by_place.value = counts.value;
  by_place.upper = counts.upper;
  by_place.population = counts.population;
  return by_place;
}

Design design_by_place(const Design& design, int areas, int strata) {
  Design by_place = design;
  by_place.columns.resize(design.columns.rows() * strata, design.columns.cols());
  for (Eigen::Index first = 0; first < design.columns.rows(); first += areas)
    by_place.columns.middleRows(first * strata, areas * strata) =
        design.columns.middleRows(first, areas).replicate(strata, 1);
  return by_place;
}

Axis axis_of_strata(const StratumCounts& counts, const Axis& time) {
  const int strata = counts.size();
  std::vector<DenseMatrix> likenesses;
  for (const StratumFactor& factor : counts.factors) {
    const auto levels = std::ssize(std::set(factor.labels.begin(), factor.labels.end()));
    if (std::set(factor.positions.begin(), factor.positions.end()).size() > 2)
      add_ordered_likenesses(factor.positions, likenesses);
    if (levels == 1 || levels == strata) continue;
    likenesses.emplace_back(
        DenseMatrix::NullaryExpr(strata, strata, [&](Eigen::Index one, Eigen::Index other) {
          return factor.labels[one] == factor.labels[other] ? 1.0 : 0.0;
        }));
  }
  // In one period, a stratum's own part is what passes with each place, which the model has anyway.
  if (strata > 1 && time.periods() > 1)
    likenesses.emplace_back(DenseMatrix::Identity(strata, strata));
  return time.with_strata(strata, std::move(likenesses));
}

}  // namespace gsom::posterior
