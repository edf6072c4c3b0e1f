#include "model/posterior/results/references.hpp"

namespace gsom::posterior {
namespace {

/// Each cell's weight in its period's overall rate or mean. An area that lacks one period's count
/// keeps its usual weight there, if other periods can say what that count would have been.
Vector weights_in_overall(const Problem& problem) {
  const Observations& data = problem.data;
  if (!problem.links_periods()) return data.size;
  DenseMatrix weights = data.size.reshaped(data.areas, data.periods);
  // Expected counts follow the epidemic, so sizes are compared as shares of the period's typical
  // one.
  Vector usual = Vector::Zero(data.areas), seen = usual;
  for (auto period : weights.colwise()) {
    const auto observed = (period.array() > 0).cast<double>().eval();
    if (observed.sum() > 0) period /= period.sum() / observed.sum();
    usual += period;
    seen += observed.matrix();
  }
  usual = usual.cwiseQuotient(seen.cwiseMax(1));
  for (auto period : weights.colwise()) period = (period.array() > 0).select(period, usual);
  return weights.reshaped();
}

/// How much less a period's counts say of its level than they would with none suppressed.
double doubt_from_suppression(const Problem& problem, const Blend& blend, int period) {
  const Observations& data = problem.data;
  double information = 1 / (tuning::prior::level * tuning::prior::level), if_shown = information;
  for (int cell = period * data.areas; cell < (period + 1) * data.areas; ++cell) {
    if (data.size[cell] == 0) continue;
    const double mean = blend.mean(cell);
    information +=
        problem.likelihood.loss().term(cell, problem.likelihood.predictor(cell, mean)).curvature;
    if_shown += data.size[cell] * problem.family().variance(mean);
  }
  return std::max(0.0, 1 / information - 1 / if_shown);
}

}  // namespace

std::vector<Reference> find_references(const Problem& problem, const Blend& blend) {
  const Observations& data = problem.data;
  const Vector weights = weights_in_overall(problem);
  const bool linked = problem.links_periods();
  std::vector<Reference> references(data.periods);
  for (int period = 0; period < data.periods; ++period) {
    const int first = period * data.areas;
    const auto cells = Eigen::seqN(first, data.areas);
    const auto average = [&](const auto& value_of) {
      double sum = 0;
      for (int cell = first; cell < first + data.areas; ++cell)
        sum += weights[cell] > 0 ? weights[cell] * value_of(cell) : 0;
      return sum / weights(cells).sum();
    };
    const auto fitted = [&](int cell) { return blend.mean(cell); };
    Reference& reference = references[period];
    if (!problem.family().counts()) {
      reference.unit_risk =
          linked ? average(fitted) : average([&](int cell) { return data.value[cell]; });
      reference.threshold = problem.model.threshold
                                ? problem.working.from_user(*problem.model.threshold)
                                : reference.unit_risk;
      continue;
    }

    // One map's own total is the best estimate of its overall rate, unless part of it is hidden.
    const double observed = problem.likelihood.response(first, 0);
    const bool hides = (data.size(cells).array() > 0 && data.upper(cells).array() > 0).any();
    reference.unit_risk = observed;
    if (problem.signal.exposure.scaled_to_cases && (linked || hides) && weights(cells).sum() > 0) {
      reference.unit_risk = average(fitted);
      reference.risk_divisor = reference.unit_risk / observed;
      if (hides) reference.doubt = doubt_from_suppression(problem, blend, period);
    }
    reference.threshold = problem.model.threshold.value_or(1) * reference.unit_risk;
  }
  return references;
}

}  // namespace gsom::posterior
