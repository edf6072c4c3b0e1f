#include "model/observations/user_units.hpp"

#include "solver/losses/counts.hpp"

namespace gsom {
namespace {

double finite_or_null(double value) { return std::isfinite(value) ? value : std::nan(""); }

InUserUnits for_each_person(const PreparedSignal& signal, int cell, double predictor) {
  const Observations& data = signal.observations;
  const Exposure& exposure = signal.exposure;
  const double overall = exposure.overall_rate[cell / data.areas];
  const double people = exposure.people.size() > 0 ? exposure.people[cell] : std::nan("");
  if (!data.counts()) return {predictor, predictor / people, predictor / people / overall};

  const bool binomial = data.loss == LossKind::binomial;
  if (overall == 0 || (binomial && overall == 1)) {
    return {exposure.expected[cell], overall, overall / overall};
  }
  if (binomial) {
    // Through the log odds and back, the overall rate would lose its last digit.
    const double share =
        std::isnan(overall) || predictor == 0 ? overall : logistic(predictor + data.offset[cell]);
    return {people * share, share, share / overall};
  }
  const double risk = std::exp(predictor), mean = exposure.expected[cell] * risk;
  return {mean, std::isnan(overall) ? mean / people : overall * risk, risk};
}

/// Against expected counts, a rate is already a ratio.
double rate_multiple(const Exposure& exposure, double per) {
  return exposure.is_population ? per : 1;
}

}  // namespace

InUserUnits in_user_units(const PreparedSignal& signal, double per, int cell, double predictor) {
  const InUserUnits plain = for_each_person(signal, cell, predictor);
  return {finite_or_null(plain.filtered),
          finite_or_null(rate_multiple(signal.exposure, per) * plain.rate),
          finite_or_null(plain.risk)};
}

CellData data_of_cell(const PreparedSignal& signal, double per, int cell, double trend,
                      const InUserUnits& estimate) {
  const Observations& data = signal.observations;
  const Exposure& exposure = signal.exposure;
  const bool suppressed = !std::isnan(data.upper[cell]) && !std::isnan(data.value[cell]);
  const double observed = suppressed ? std::nan("") : data.value[cell];
  const double people = exposure.people.size() > 0 ? exposure.people[cell] : 1;
  const bool estimated = std::isfinite(estimate.filtered) || std::isfinite(estimate.rate) ||
                         std::isfinite(estimate.risk);
  // A period with no case at all expects none, so its zeros have no size. They were still observed.
  const bool unsized = std::isnan(trend) || (observed == 0 && exposure.people.size() > 0);
  const bool weighed =
      data.size[cell] > 0 || (data.counts() && unsized && people > 0 && !std::isnan(observed));
  return {observed, finite_or_null(rate_multiple(exposure, per) * observed / people),
          !estimated   ? AreaStatus::unknown
          : suppressed ? AreaStatus::suppressed
          : weighed    ? AreaStatus::observed
                       : AreaStatus::filled};
}

}  // namespace gsom
