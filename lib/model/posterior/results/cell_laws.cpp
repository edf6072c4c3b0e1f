#include "model/posterior/results/cell_laws.hpp"

#include "base/team.hpp"
#include "model/observations/user_units.hpp"
#include "model/posterior/laws/marginal.hpp"
#include "model/posterior/results/references.hpp"
#include "model/posterior/results/signals.hpp"

namespace gsom::posterior {
namespace {

/// A cell's mean and limits, on the user's scale of η.
struct CellLimits {
  double centre = std::nan("");
  double lower = centre, upper = centre;
  double risk_lower = centre, risk_upper = centre;
  double exceedance = centre;
};

class CellDescriber {
 public:
  CellDescriber(const Problem& problem, const Blend& blend,
                const std::vector<Reference>& references)
      : problem_(problem), blend_(blend), references_(references) {}

  void describe(int cell, Marginal& marginal, CellLimits& limits, CellLaw& law) const {
    if (std::isnan(blend_.posterior_mean(cell))) return;
    const Likelihood& likelihood = problem_.likelihood;
    marginal.clear();
    for (std::size_t k = 0; k < blend_.shares.size(); ++k) {
      const std::optional<Cavity> cavity = blend_.posteriors[k]->cavity(cell);
      if (cavity && blend_.shares[k] > 0) marginal.add(likelihood, cell, *cavity, blend_.shares[k]);
    }

    // Without data, the mean of a wide log-normal law is set by a tail that nothing supports.
    double own = blend_.posterior_mean(cell);
    if (!likelihood.observed(cell))
      own = std::min(own, likelihood.response(cell, marginal.quantile(tuning::prior::top_of_mean)));
    const double exact = blend_.exact_weight > 0 ? blend_.exact_mean[cell] : own;
    const double shift = likelihood.predictor(cell, exact) - likelihood.predictor(cell, own);
    const double mean = std::lerp(own, exact, blend_.exact_weight);
    set_law(cell, marginal, {own, exact}, mean, shift, law);

    marginal.mix_with_moved_copy(shift, blend_.exact_weight);
    set_limits(cell, marginal, likelihood.predictor(cell, mean), limits);
  }

 private:
  const Reference& reference_of(int cell) const { return references_[cell / problem_.data.areas]; }

  /// The response that exceedance refers to.
  double threshold_of(int cell) const {
    if (!problem_.model.threshold_rate) return reference_of(cell).threshold;
    return *problem_.model.threshold_rate * problem_.likelihood.response(cell, 0) /
           in_user_units(problem_.signal, problem_.model.per, cell, 0).rate;
  }

  void set_law(int cell, const Marginal& marginal, std::array<double, 2> part_responses,
               double mean, double shift, CellLaw& law) const {
    const Likelihood& likelihood = problem_.likelihood;
    const WorkingData& working = problem_.working;
    // For counts the measure is a multiple of the response, and otherwise a line in it.
    double multiple = 1;
    if (problem_.family().counts()) {
      const InUserUnits at_zero = in_user_units(problem_.signal, problem_.model.per, cell, 0);
      multiple = (problem_.signal.exposure.people.size() > 0 ? at_zero.rate : at_zero.filtered) /
                 likelihood.response(cell, 0);
    }
    if (!(multiple > 0)) return;
    const auto measure = [&](double response) { return multiple * working.to_user(response); };
    law.varies = true;
    law.mean = measure(mean);
    law.at_unit_risk = measure(reference_of(cell).unit_risk);
    law.at_threshold = measure(threshold_of(cell));

    static const auto probabilities = [] {
      std::array<double, ScoreCurve::knots> below{};
      for (int knot = 0; knot < ScoreCurve::knots; ++knot)
        below[knot] = normal_below(ScoreCurve::score_at(knot));
      return below;
    }();
    std::array<double, ScoreCurve::knots> quantiles{};
    for (int knot = 0; knot < ScoreCurve::knots; ++knot) {
      quantiles[knot] = knot < 2 ? marginal.quantile(probabilities[knot])
                                 : marginal.quantile(probabilities[knot],
                                                     2 * quantiles[knot - 1] - quantiles[knot - 2]);
    }
    const double log_multiple = std::log(multiple);
    for (int part = 0; part < BlendedCurves::parts; ++part) {
      const double moved = part == BlendedCurves::of_exact_fits ? shift : 0;
      law.part_mean[part] = measure(part_responses[part]);
      law.curves.part[part] = ScoreCurve([&, knot = 0](double) mutable {
        return log_multiple +
               working.to_user(likelihood.compared_at(cell, quantiles[knot++] + moved));
      });
    }
  }

  void set_limits(int cell, const Marginal& marginal, double centre, CellLimits& limits) const {
    const Reference& reference = reference_of(cell);
    const double tail = (1 - problem_.model.level) / 2;
    const double lower = marginal.quantile(tail), upper = marginal.quantile(1 - tail);
    // A risk is as unsure as the rate, and also as the overall rate that it is divided by.
    const double middle = std::midpoint(lower, upper);
    const double stretch =
        reference.doubt > 0
            ? std::hypot(1, 2 * reach_ * std::sqrt(reference.doubt) / (upper - lower))
            : 1;
    // A law can be so skewed, or --level so low, that the mean lies outside its equal tails. The
    // interval then reaches to the mean, which only makes it hold more.
    const auto limit = [&](double end, double widening, bool is_lower) {
      const double widened = middle + widening * (end - middle);
      return problem_.working.to_user(is_lower ? std::min(widened, centre)
                                               : std::max(widened, centre));
    };
    const double threshold = problem_.likelihood.predictor(cell, threshold_of(cell));
    const double nearer = problem_.model.threshold_rate ? 1 : stretch;
    limits = {problem_.working.to_user(centre),
              limit(lower, 1, true),
              limit(upper, 1, false),
              limit(lower, stretch, true),
              limit(upper, stretch, false),
              std::isnan(threshold)
                  ? threshold
                  : 1 - marginal.probability_below(middle + (threshold - middle) / nearer)};
  }

  const Problem& problem_;
  const Blend& blend_;
  const std::vector<Reference>& references_;
  double reach_ = normal_quantile((1 + problem_.model.level) / 2);
};

/// A period in which nobody, or everybody, is a case has no risks to estimate. Its rate is still
/// not certain: the exact limit for no event among all its people bounds it. Suppressed counts may
/// hide events, and are taken at their most.
void widen_settled_periods(const Problem& problem, Estimate& estimate) {
  const Observations& data = problem.signal.observations;
  const Exposure& exposure = problem.signal.exposure;
  const Family& family = problem.family();
  const double unseen_events =
      -std::log((1 - estimate.model.level) / 2) * estimate.model.dispersion;
  const double per = exposure.is_population ? estimate.model.per : 1;
  for (int period = 0; period < data.periods && family.counts(); ++period) {
    const bool all = exposure.overall_rate[period] > family.highest_response();
    if (exposure.overall_rate[period] != 0 && !all) continue;
    const auto cells = Eigen::seqN(period * data.areas, data.areas);
    const Vector people =
        exposure.people.size() > 0 ? Vector(exposure.people(cells)) : Vector::Ones(data.areas);
    const Vector hidden =
        (data.upper(cells).array() > 0 && data.value(cells).array() == 0 && people.array() > 0)
            .select(data.upper(cells), 0);
    const double events =
        (unseen_events + hidden.sum()) /
        (people.array() > 0 && !data.value(cells).array().isNaN()).select(people, 0).sum();
    const double limit =
        all ? 1 - family.response_for_events(events) : family.response_for_events(events);
    for (int area = 0; area < data.areas; ++area) {
      const int cell = period * data.areas + area;
      const double own = hidden[area] == 0 ? limit : std::max(limit, hidden[area] / people[area]);
      const double rate = std::min(own, family.highest_response());
      (all ? estimate.filtered_lower : estimate.filtered_upper)[cell] = rate * people[area];
      if (!estimate.rate.empty())
        (all ? estimate.rate_lower : estimate.rate_upper)[cell] = rate * per;
    }
  }
}

void add_fields(const Problem& problem, int cell, const CellLimits& limits, double risk_divisor,
                Estimate& estimate) {
  const auto in_units = [&](double predictor) {
    return in_user_units(problem.signal, estimate.model.per, cell, predictor);
  };
  add_cell(problem.signal, cell, limits.centre, limits.centre, estimate);
  const InUserUnits lower = in_units(limits.lower), upper = in_units(limits.upper);
  estimate.filtered_lower.push_back(lower.filtered);
  estimate.filtered_upper.push_back(upper.filtered);
  estimate.exceedance.push_back(limits.exceedance);
  if (estimate.rate.empty()) return;
  estimate.rate_lower.push_back(lower.rate);
  estimate.rate_upper.push_back(upper.rate);
  estimate.risk.back() /= risk_divisor;
  estimate.risk_lower.push_back(in_units(limits.risk_lower).risk / risk_divisor);
  estimate.risk_upper.push_back(in_units(limits.risk_upper).risk / risk_divisor);
}

/// Says how each cell that has an estimate counts in a total.
void set_sizes(const Problem& problem, const Estimate& estimate, std::vector<CellLaw>& laws) {
  const Exposure& exposure = problem.signal.exposure;
  const bool has_rate = problem.family().counts() && !estimate.rate.empty();
  const double per = exposure.is_population ? estimate.model.per : 1;
  for (int cell = 0; cell < std::ssize(laws); ++cell) {
    CellLaw& law = laws[cell];
    if (!law.varies) {
      law.mean = has_rate ? estimate.rate[cell] : estimate.filtered[cell];
      law.part_mean = {law.mean, law.mean};
    }
    // Under indirect standardisation, a rate gives the count only among the people who would have
    // the expected count at the overall rate.
    const double overall = exposure.overall_rate[cell / problem.data.areas];
    const double size =
        !has_rate ? 1
                  : (overall > 0 ? exposure.expected[cell] / overall : exposure.people[cell]) / per;
    law.size = std::isfinite(law.mean) && size > 0 ? size : 0;
  }
}

}  // namespace

std::vector<CellLaw> describe_cells(const Problem& problem, const Blend& blend,
                                    Estimate& estimate) {
  const int cells = problem.data.cells();
  const std::vector<Reference> references = find_references(problem, blend);
  const CellDescriber describer(problem, blend, references);
  std::vector<CellLimits> limits(cells);
  std::vector<CellLaw> laws(cells);
  const auto describe_block = [&](int first, int last) {
    if (!problem.meter.step()) return;
    Marginal marginal;
    for (int cell = first; cell < last; ++cell)
      describer.describe(cell, marginal, limits[cell], laws[cell]);
  };
  share_blocks(cells, describe_block, tuning::sweeps::cells_in_a_block);

  for (int cell = 0; cell < cells; ++cell)
    add_fields(problem, cell, limits[cell], references[cell / problem.data.areas].risk_divisor,
               estimate);
  widen_settled_periods(problem, estimate);
  estimate.signal = signals_of(estimate.exceedance, estimate.model.fdr);
  set_sizes(problem, estimate, laws);
  return laws;
}

}  // namespace gsom::posterior
