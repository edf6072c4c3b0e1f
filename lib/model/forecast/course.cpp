#include "model/forecast/course.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace gsom::forecasting {
namespace {

/// Two harmonics let a season rise faster than it falls. A third gives each weekday its own level.
int harmonics_of(double cycle) {
  constexpr double week = 7;
  return cycle == week ? 3 : std::min(2, static_cast<int>(cycle / 2));
}

/// A constant, each memory's level against the anchor's, and the harmonics.
Vector regressors(const WholeSeries& series, int origin, double cycle) {
  Vector row(memory_count + 2 * harmonics_of(cycle));
  const auto& levels = series.levels[origin];
  int at = 0;
  row[at++] = 1;
  for (int memory = 0; memory < memory_count; ++memory) {
    if (memory != tuning::anchor) row[at++] = levels.at(memory) - levels[tuning::anchor];
  }
  for (int harmonic = 1; harmonic <= harmonics_of(cycle); ++harmonic) {
    const double angle = 2 * std::numbers::pi * harmonic * origin / cycle;
    row[at++] = std::sin(angle);
    row[at++] = std::cos(angle);
  }
  return row;
}

Vector prior_variances(Eigen::Index count, int horizon) {
  Vector deviations = Vector::Constant(count, tuning::harmonic_deviation);
  const auto [latest, recent, lasting] = tuning::slope_deviations;
  const double root = std::sqrt(horizon);
  deviations.head<memory_count>() << tuning::drift_deviation * horizon, latest * root,
      recent * root, lasting;
  return deviations.cwiseAbs2();
}

/// A total, as a normal reading of the log of its ratio to a forecast.
struct Reading {
  double error = 0, variance = 0;
};

/// Small totals are far from normal on a log scale, so the count's log likelihood is expanded about
/// the most probable error, given that errors have this variance.
Reading reading_of(const Outcome& outcome, double log_centre, double error_variance) {
  constexpr int newton_steps = 4;
  const double centre = outcome.share * std::exp(log_centre), cases = outcome.cases;
  const double inflation =
      1 + outcome.noise.linear + outcome.noise.quadratic * std::max(centre, cases);
  const double prior_cases = inflation / error_variance;
  double error = std::log((cases + prior_cases) / (centre + prior_cases));
  for (int step = 0; step < newton_steps; ++step) {
    const double mean = centre * std::exp(error);
    error += std::clamp((cases - mean - prior_cases * error) / (mean + prior_cases), -1.0, 1.0);
  }
  const double mean = centre * std::exp(error);
  return {error + cases / mean - 1, inflation / mean};
}

/// The log probability of a total under a forecast, but for a term that no forecast changes.
/// Readings cannot serve here, since each is expanded about its own forecast.
double evidence_of(const Outcome& outcome, double log_centre, double error_variance) {
  const double centre = outcome.share * std::exp(log_centre);
  const Dispersion all{outcome.noise.linear, outcome.noise.quadratic + error_variance};
  return log_probability(outcome.cases, centre, all.size(centre));
}

/// Log-normal about what is usual for infections. A steady series, such as deaths from cancer, has
/// hardly any shared error, so some chance is left for every smaller scale.
Array log_prior_of(const Array& scales, int horizon) {
  const double usual = tuning::usual_scale * std::pow(horizon, tuning::scale_growth);
  const Array scores = (scales / usual).log() / tuning::scale_deviation;
  return -0.5 * scores.max(-tuning::steady_score).square();
}

Array chances_of(const Array& logs) {
  const Array unscaled = (logs - logs.maxCoeff()).exp();
  return unscaled / unscaled.sum();
}

}  // namespace

Cycles Cycles::sought() {
  Cycles cycles{{}, Source::search};
  for (int length = tuning::shortest_cycle; length <= tuning::longest_cycle; ++length)
    cycles.lengths.push_back(length);
  return cycles;
}

Course::Course(const WholeSeries& series, const Cycles& cycles)
    : series_(series),
      scales_(Array::LinSpaced(tuning::scales, std::log(tuning::least_scale),
                               std::log(tuning::largest_scale))
                  .exp()),
      cycles_(series.levels.size(), 0) {
  if (cycles.source == Cycles::Source::stated) {
    std::ranges::fill(cycles_, cycles.lengths.front());
    return;
  }
  // One turn of a calendar's cycle is enough to try it on. An unknown one must come round twice.
  const bool sought = cycles.source == Cycles::Source::search;
  const double turns = sought ? 2 : 1, price = sought ? tuning::price_of_search : 0;
  std::vector<double> best;
  for (const Belief& belief : replay(0, 1)) best.push_back(belief.evidence);
  for (const double length : cycles.lengths) {
    const auto first = static_cast<std::size_t>(std::ceil(turns * length)) - 1;
    if (first >= best.size()) continue;
    const std::vector<Belief> beliefs = replay(length, 1);
    for (std::size_t origin = first; origin < best.size(); ++origin) {
      if (beliefs[origin].evidence - price <= best[origin]) continue;
      best[origin] = beliefs[origin].evidence - price;
      cycles_[origin] = length;
    }
  }
}

std::vector<Course::Belief> Course::replay(double cycle, int horizon) const {
  Vector slopes = Vector::Zero(regressors(series_, 0, cycle).size());
  slopes[1] = tuning::momentum;
  DenseMatrix covariance = prior_variances(slopes.size(), horizon).asDiagonal();
  const auto log_centre = [&](int origin, const Vector& row) {
    return series_.levels[origin][tuning::anchor] +
           std::clamp(row.dot(slopes), -tuning::largest_log_growth, tuning::largest_log_growth);
  };
  const Array log_prior = log_prior_of(scales_, horizon);
  Array log_likelihood = Array::Zero(scales_.size()), chances = chances_of(log_prior);
  const double memory = std::pow(tuning::scale_memory, 1 / std::sqrt(horizon));
  double evidence = 0;

  std::vector<Belief> beliefs;
  for (int period = 0; period < std::ssize(series_.levels); ++period) {
    if (const Outcome& outcome = series_.outcomes[horizon - 1][period]; outcome.share > 0) {
      const int origin = period - horizon;
      const double shared = (chances * scales_.square()).sum();

      // The forecast that was made at the origin tells of the errors' scale. Those of neighbouring
      // origins overlap, so it takes `horizon` of them to make one independent error.
      const Belief& made = beliefs[origin];
      evidence += evidence_of(outcome, made.log_centre, shared + made.variance);
      const Reading missed = reading_of(outcome, made.log_centre, shared + made.variance);
      const Array variances = scales_.square() + made.variance + missed.variance;
      constexpr double freedom = tuning::shared_freedom;
      const Array misfit = (1 + missed.error * missed.error / (freedom * variances)).log();
      log_likelihood =
          memory * log_likelihood - ((freedom + 1) * misfit + variances.log()) / (2 * horizon);
      chances = chances_of(log_prior + log_likelihood);

      const Vector row = regressors(series_, origin, cycle), gain = covariance * row;
      const double unsure = shared + row.dot(gain);
      const Reading reading = reading_of(outcome, log_centre(origin, row), unsure);
      slopes += gain * (reading.error / (unsure + reading.variance));
      covariance -= gain * gain.transpose() / (unsure + reading.variance);
    }
    const Vector row = regressors(series_, period, cycle);
    beliefs.push_back({log_centre(period, row), row.dot(covariance * row), chances, evidence});
  }
  return beliefs;
}

Course::Total Course::forecast(int origin, int horizon) {
  std::vector<Belief>& beliefs = replays_[{cycle_at(origin), horizon}];
  if (beliefs.empty()) beliefs = replay(cycle_at(origin), horizon);
  const Belief& belief = beliefs[origin];
  // After periods with no counts, the forecast reaches further than its horizon says.
  const double further =
      std::pow(1 + static_cast<double>(series_.silences[origin]) / horizon, tuning::scale_growth);
  return {std::exp(belief.log_centre),
          SharedError(further * (scales_.square() + belief.variance).sqrt(), belief.chances)};
}

}  // namespace gsom::forecasting
