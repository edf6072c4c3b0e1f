#include "model/posterior/estimate_fields.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "model/observations/user_units.hpp"
#include "model/posterior/marginal.hpp"

namespace gsom::posterior {
namespace {

/// One cell's result, on the scale of η.
struct CellLaw {
  double centre = std::nan("");  ///< The η of the mean.
  double lower = centre, upper = centre, exceedance = centre;
};

class CellSummariser {
 public:
  CellSummariser(const PreparedSignal& signal, const WorkingData& working,
                 const Posteriors& posteriors, const Blend& blend, const EstimateModel& model)
      : signal_(signal), working_(working), posteriors_(posteriors), blend_(blend), model_(model) {
    // As Student's t does for an estimated variance, the law widens for the estimated scales.
    constexpr double most = 0.3;
    double doubt = 0;
    for (int member = 0; member < std::ssize(posteriors.members); ++member)
      doubt += blend.share_of(member) * posteriors.members[member].scale_doubt;
    scale_stretch_ = 1 + std::min(doubt, most);
  }

  CellLaw summarise(int at, int area, Marginal& marginal) const {
    const Observations& data = working_.data;
    const int cell = posteriors_.periods[at] * data.areas + area;
    const Propagation& first = posteriors_.members[0].maps[at];
    if (!first.reached(area)) return {};
    marginal.clear();
    for (int member = 0; member < std::ssize(posteriors_.members); ++member)
      marginal.add(posteriors_.members[member].maps[at], area, blend_.share_of(member));

    // Without data, the mean of a wide log-normal law is set by a tail that nothing supports.
    constexpr double top_of_the_mean = 0.95;
    const Likelihood& likelihood = first.likelihood();
    double mean = marginal.response();
    if (!likelihood.observed(area))
      mean = std::min(mean, likelihood.response(area, marginal.quantile(top_of_the_mean)));
    // A probability that rounds to 1 would have no log odds.
    const double highest = data.loss == LossKind::binomial ? std::nextafter(1.0, 0.0) : HUGE_VAL;
    double centre = predictor_of(data, cell, std::min(mean, highest)), shift = 0;
    if (blend_.mode_weight > 0 && std::isfinite(blend_.mode[cell])) {
      mean += blend_.mode_weight * (likelihood.response(area, blend_.mode[cell]) - mean);
      shift = predictor_of(data, cell, std::min(mean, highest)) - centre;
      centre += shift;
    }
    // The law moves with the mean. Where the mode and the posteriors disagree, one of them is
    // wrong, so it also widens: a chance bump in the mode then never makes a signal by itself.
    constexpr double doubt_of_the_shift = 0.5;
    const double stretch =
        scale_stretch_ * std::sqrt(1 + doubt_of_the_shift * shift * shift / marginal.variance());
    const auto quantile = [&](double probability) {
      return working_.to_user(centre + stretch * (marginal.quantile(probability) + shift - centre));
    };
    const double tail = (1 - model_.level) / 2;
    return {
        working_.to_user(centre), quantile(tail), quantile(1 - tail),
        1 - marginal.probability_below(centre - shift + (threshold_for(cell) - centre) / stretch)};
  }

 private:
  double threshold_for(int cell) const {
    const Observations& data = working_.data;
    const double threshold = model_.threshold.value_or(1);
    if (data.loss == LossKind::gaussian) return working_.from_user(threshold);
    const double overall =
        data.loss == LossKind::binomial ? signal_.exposure.overall_rate[cell / data.areas] : 1;
    return predictor_of(data, cell, threshold * overall);
  }

  const PreparedSignal& signal_;
  const WorkingData& working_;
  const Posteriors& posteriors_;
  const Blend& blend_;
  const EstimateModel& model_;
  double scale_stretch_ = 1;
};

/// A period in which nobody, or everybody, is a case has no risks to estimate. Its rate is still
/// not certain: the exact limit for no event among all its people bounds it. Suppressed counts may
/// hide events, and are taken at their most.
void widen_settled_periods(const PreparedSignal& signal, Estimate& estimate) {
  const Observations& data = signal.observations;
  const Exposure& exposure = signal.exposure;
  const double unseen_events =
      -std::log((1 - estimate.model.level) / 2) * estimate.model.dispersion;
  const double per = exposure.is_population ? estimate.model.per : 1;
  for (int period = 0; period < data.periods && data.counts(); ++period) {
    const double overall = exposure.overall_rate[period];
    const bool binomial = data.loss == LossKind::binomial, all = binomial && overall == 1;
    if (overall != 0 && !all) continue;
    const auto cells = Eigen::seqN(period * data.areas, data.areas);
    const Vector people =
        exposure.people.size() > 0 ? Vector(exposure.people(cells)) : Vector::Ones(data.areas);
    const Vector hidden =
        (data.upper(cells).array() > 0 && data.value(cells).array() == 0 && people.array() > 0)
            .select(data.upper(cells), 0);
    const double events =
        (unseen_events + hidden.sum()) /
        (people.array() > 0 && !data.value(cells).array().isNaN()).select(people, 0).sum();
    const double limit = all ? std::exp(-events) : binomial ? -std::expm1(-events) : events;
    for (int area = 0; area < data.areas; ++area) {
      const int cell = period * data.areas + area;
      const double own = hidden[area] == 0 ? limit : std::max(limit, hidden[area] / people[area]);
      const double rate = binomial ? std::min(own, 1.0) : own;
      (all ? estimate.filtered_lower : estimate.filtered_upper)[cell] = rate * people[area];
      if (!estimate.rate.empty())
        (all ? estimate.rate_lower : estimate.rate_upper)[cell] = rate * per;
    }
  }
}

}  // namespace

std::vector<int> signals_of(const std::vector<double>& exceedance, double fdr) {
  const auto doubt = [](double above) { return std::min(above, 1 - above); };
  std::vector<double> doubts;
  for (const double above : exceedance) {
    if (!std::isnan(above)) doubts.push_back(doubt(above));
  }
  std::ranges::sort(doubts);
  double sum = 0, most_doubt = -1;
  for (std::size_t k = 0; k < doubts.size(); ++k) {
    sum += doubts[k];
    if (sum > fdr * static_cast<double>(k + 1)) break;
    if (k + 1 == doubts.size() || doubts[k + 1] > doubts[k]) most_doubt = doubts[k];
  }
  std::vector<int> signals(exceedance.size());
  for (std::size_t cell = 0; cell < signals.size(); ++cell) {
    if (doubt(exceedance[cell]) <= most_doubt) signals[cell] = 2 * exceedance[cell] > 1 ? 1 : -1;
  }
  return signals;
}

void set_fields(const Problem& problem, const PreparedSignal& signal, const WorkingData& working,
                const Posteriors& posteriors, const Blend& blend, Estimate& estimate) {
  const int areas = problem.data.areas;
  const CellSummariser summariser(signal, working, posteriors, blend, estimate.model);
  std::vector<CellLaw> laws(problem.data.cells());
  constexpr int areas_in_a_block = 512;
  const int blocks = (areas + areas_in_a_block - 1) / areas_in_a_block;
  parallel_for(
      blocks * static_cast<int>(posteriors.periods.size()), problem.threads, [&](int index, int) {
        if (problem.meter.cancelled()) return;
        const int at = index / blocks, first = index % blocks * areas_in_a_block;
        Marginal marginal;
        for (int area = first; area < std::min(first + areas_in_a_block, areas); ++area)
          laws[posteriors.periods[at] * areas + area] = summariser.summarise(at, area, marginal);
      });

  for (int cell = 0; cell < problem.data.cells(); ++cell) {
    const CellLaw& law = laws[cell];
    add_cell(signal, cell, law.centre, law.centre, estimate);
    const InUserUnits lower = in_user_units(signal, estimate.model.per, cell, law.lower);
    const InUserUnits upper = in_user_units(signal, estimate.model.per, cell, law.upper);
    estimate.filtered_lower.push_back(lower.filtered);
    estimate.filtered_upper.push_back(upper.filtered);
    estimate.exceedance.push_back(law.exceedance);
    if (estimate.rate.empty()) continue;
    estimate.rate_lower.push_back(lower.rate);
    estimate.rate_upper.push_back(upper.rate);
    estimate.risk_lower.push_back(lower.risk);
    estimate.risk_upper.push_back(upper.risk);
  }
  widen_settled_periods(signal, estimate);
  estimate.signal = signals_of(estimate.exceedance, estimate.model.fdr);
}

}  // namespace gsom::posterior
