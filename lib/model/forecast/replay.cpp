#include "model/forecast/replay.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <map>
#include <utility>

#include "base/parallel.hpp"
#include "model/forecast/shares.hpp"

namespace gsom::forecasting {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// One period's counts.
struct Period {
  const Counts& counts;
  Array filled;  ///< With a best guess for those that are suppressed or missing.
  Array seen;    ///< The same, but NaN where missing.
};

/// Missing and suppressed counts get what was forecast for them, moved by how the others came out.
/// Leaving them out would make the whole map's rate jump whenever a hot area fails to report.
Period filled_in(const Counts& counts, const Array& sizes, const Outlook& outlook, double total) {
  const Array known = (!counts.low.isNaN()).cast<double>();
  Array filled = counts.low;
  const double expected = total * (known * outlook.shares).sum();
  double growth = 1;
  // Suppressed counts and the growth each depend on the other, so they are improved in turn.
  constexpr int rounds = 30;
  constexpr double settled = 1e-3;
  const bool is_complete = ((counts.low == counts.high) || sizes == 0).all();
  for (int round = 0; round < (is_complete ? 0 : rounds); ++round) {
    for (Eigen::Index area = 0; area < filled.size(); ++area) {
      if (!counts.known(area) || counts.exact(area)) continue;
      const double mean = growth * total * outlook.shares[area];
      const double low = counts.low[area], high = counts.high[area];
      filled[area] = std::clamp(mean, low, high);
      if (high - low > tuning::widest_range) continue;
      filled[area] = 0;
      each_count_between(low, high, mean, outlook.rule(mean, outlook.volatility[area]).size(mean),
                         [&](double count, double chance) { filled[area] += chance * count; });
      filled[area] += tuning::pull_to_middle * ((low + high) / 2 - filled[area]);
    }
    const double prior_cases = 1 / tuning::growth_variance;
    const double before = growth;
    growth = ((known > 0).select(filled, 0).sum() + prior_cases) / (expected + prior_cases);
    if (std::abs(growth / before - 1) < settled) break;
  }
  const Array guesses = (sizes > 0).select(growth * total * outlook.shares, 0);
  return {counts, (known > 0).select(filled, guesses), filled};
}

/// All that is learnt about one horizon.
class Horizon {
 public:
  Horizon(int areas, const posterior::Groups& groups)
      : groups_(groups), of_areas_(areas), of_groups_(groups.count()), of_baseline_(areas) {}

  /// `made` was forecast from `features` for this period.
  Outcome learn(const Features& features, const Outlooks& made, const Period& period) {
    const auto is_seen = !period.seen.isNaN();
    const Array shares = is_seen.select(made.areas.shares, 0);
    const double cases = is_seen.select(period.seen, 0).sum();
    const double whole = std::max(cases, tuning::half_a_case) / shares.sum();
    if (cases > 0) {
      const Array means = whole * made.areas.shares;
      regression_.learn(features, period.seen,
                        of_areas_.learn(period.counts, means, made.areas.volatility));
      const Array group_means = group_sums(groups_, whole * shares);
      const Array sums = (group_means > 0).select(group_sums(groups_, period.seen), missing);
      of_groups_.learn({sums, sums}, group_means, made.groups.volatility);
    }
    if (made.last_counts.size() > 0) learn_baseline(made, period);
    return {cases, shares.sum(), dispersion_of_sum(made.areas, shares, whole)};
  }

  /// `last_counts` is empty if the baseline is not wanted.
  Outlooks forecast(const Features& features, const Array& last_counts) const {
    Outlooks made;
    made.areas = {regression_.shares(features), of_areas_.volatility(), of_areas_.rule()};
    made.groups = {{}, of_groups_.volatility(), of_groups_.rule()};
    made.last_counts = last_counts;
    if (last_counts.size() > 0) {
      made.baseline = {(last_counts > 0).select(last_counts, cases_after_zeros_ / zeros_),
                       of_baseline_.volatility(), of_baseline_.rule()};
    }
    return made;
  }

 private:
  /// Repeating a count says nothing of its spread, so the baseline learns one as the model does. A
  /// zero is followed by the mean of what has followed zeros.
  void learn_baseline(const Outlooks& made, const Period& period) {
    of_baseline_.learn(period.counts, made.baseline.shares, made.baseline.volatility);
    const auto after_zero = made.last_counts == 0 && !period.seen.isNaN();
    zeros_ += static_cast<double>(after_zero.count());
    cases_after_zeros_ += after_zero.select(period.seen, 0).sum();
  }

  const posterior::Groups& groups_;
  ShareRegression regression_;
  Spread of_areas_, of_groups_, of_baseline_;
  double zeros_ = 1, cases_after_zeros_ = tuning::half_a_case;
};

/// A period from which forecasts were made, for as long as one of them is still to come due.
struct Origin {
  Features features;
  bool teaches = false;
  std::vector<Outlooks> made;  ///< By horizon from 1.
};

}  // namespace

Array group_sums(const posterior::Groups& groups, const Array& values) {
  Array sums = Array::Zero(groups.count());
  for (std::size_t area = 0; area < groups.of_area.size(); ++area) {
    const double value = values[static_cast<Eigen::Index>(area)];
    if (groups.of_area[area] >= 0 && !std::isnan(value)) sums[groups.of_area[area]] += value;
  }
  return sums;
}

Dispersion dispersion_of_sum(const Outlook& outlook, const Array& shares, double whole) {
  Dispersion sum;
  const double all = shares.sum();
  for (Eigen::Index area = 0; area < shares.size(); ++area) {
    if (shares[area] <= 0) continue;
    const Dispersion own = outlook.rule(whole * shares[area], outlook.volatility[area]);
    const double part = shares[area] / all;
    sum.linear += part * own.linear;
    sum.quadratic += part * part * own.quadratic;
  }
  return sum;
}

Replay replay(const Graph& graph, const Series& series, const posterior::Groups& groups,
              const std::vector<ForecastTarget>& targets, bool with_baseline,
              const Options& options) {
  const int ahead = std::ranges::max(targets, {}, &ForecastTarget::horizon).horizon;
  std::multimap<int, std::size_t> targets_by_origin;
  for (std::size_t at = 0; at < targets.size(); ++at)
    targets_by_origin.emplace(targets[at].period - targets[at].horizon, at);

  Replay result{{}, std::vector<Outlooks>(targets.size())};
  WholeSeries& whole = result.whole;
  whole.outcomes.assign(ahead, std::vector<Outcome>(series.periods()));
  FilterBank bank(graph, series.sized_by_cases);
  std::vector<Horizon> horizons(ahead, Horizon(series.areas, groups));
  std::deque<Origin> origins;  // The latest comes first.
  Array last_counts = Array::Zero(series.areas), silences = Array::Zero(series.areas);
  double last_total = tuning::half_a_case;
  int periods_with_cases = 0;

  for (int now = 0; now < series.periods(); ++now) {
    if (options.cancelled && options.cancelled()) throw InputError("The forecast was cancelled.");
    const Counts& counts = series.counts[now];
    const Array& sizes = series.sizes[now];
    const Outlook by_size{sizes / sizes.sum(), Array::Zero(series.areas), {}};
    const Period period =
        filled_in(counts, sizes, now > 0 ? origins[0].made[0].areas : by_size, last_total);
    last_total = std::max(period.filled.sum(), tuning::half_a_case);
    result.guessed =
        (counts.low == counts.high).select(0, period.seen.isNaN().select(0, period.seen)).sum() /
        last_total;
    last_counts = period.seen.isNaN().select(last_counts, period.seen);
    silences = period.seen.isNaN().select(silences + 1, 0);
    periods_with_cases += (period.seen > 0).any() ? 1 : 0;

    Origin origin{bank.add(period.filled, sizes),
                  counts.any() && periods_with_cases >= tuning::warm_up,
                  std::vector<Outlooks>(ahead)};
    whole.levels.push_back(origin.features.levels);
    whole.silences.push_back(counts.any() || now == 0 ? 0 : whole.silences.back() + 1);
    parallel_for(ahead, options.threads, [&](int step, int) {
      if (step < std::ssize(origins) && origins[step].teaches && counts.any()) {
        whole.outcomes[step][now] =
            horizons[step].learn(origins[step].features, origins[step].made[step], period);
      }
      origin.made[step] =
          horizons[step].forecast(origin.features, with_baseline ? last_counts : Array());
    });
    for (auto [wanted, end] = targets_by_origin.equal_range(now); wanted != end; ++wanted) {
      Outlooks& kept = result.outlooks[wanted->second];
      kept = origin.made[targets[wanted->second].horizon - 1];
      kept.silences = silences;
    }
    for (int step = 0; step < std::ssize(origins); ++step) origins[step].made[step] = {};
    origins.push_front(std::move(origin));
    if (std::ssize(origins) > ahead) origins.pop_back();
  }
  return result;
}

}  // namespace gsom::forecasting
