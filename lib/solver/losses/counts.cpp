#include "solver/losses/counts.hpp"

#include <limits>
#include <utility>

#include "base/fail.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// std::lgamma writes a global sign, which threads would race on.
double log_factorial(double k) {
  int sign = 0;
  return lgamma_r(k + 1, &sign);
}

double softplus(double x) { return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x))); }

/// eˣ − 1, given eˣ. Near 0 the subtraction would cancel, and the series is summed instead.
inline double less_one(double exponential, double x) {
  const double series =
      x +
      x * x *
          (1.0 / 2 +
           x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120 + x * (1.0 / 720 + x * (1.0 / 5040))))));
  return std::abs(x) < tuning::losses::near_zero_exponent ? series : exponential - 1;
}

/// A count's distribution, at one value of its natural parameter.
template <class LogProbability, class Ratio>
struct Distribution {
  double mean, variance;
  double most;  ///< The largest count that it can give.
  LogProbability log_probability;
  Ratio ratio;  ///< ratio(k) is P(k + 1)/P(k).

  /// Σ P(k)/P(peak)·(1, k − origin, (k − origin)²) over [low, high]. Summing outwards from the
  /// likeliest count avoids overflow, and can stop early.
  Eigen::Array3d moments(double low, double high, double peak, double origin) const {
    const auto powers = [&](double k) {
      return Eigen::Array3d(1, k - origin, (k - origin) * (k - origin));
    };
    Eigen::Array3d sums = powers(peak);
    for (const double direction : {1.0, -1.0}) {
      double share = 1;
      for (int steps = 1; share > tuning::losses::negligible_probability &&
                          steps < tuning::losses::most_interval_terms;
           ++steps) {
        const double k = peak + direction * steps;
        if (k < low || k > high) break;
        share *= direction > 0 ? ratio(k - 1) : 1 / ratio(k);
        sums += share * powers(k);
      }
    }
    return sums;
  }

  /// −log P(low ≤ Y ≤ high), and its derivatives.
  Term interval_term(double low, double high) const {
    const double reach = tuning::losses::deviations_within_interval * std::sqrt(variance);
    // With a fraction of a trial, the probabilities do not add up to 1.
    const bool nearly_certain = most == std::floor(most) && (low == 0 || low - 1 < mean - reach) &&
                                (high >= most || high + 1 > mean + reach);
    if (nearly_certain && std::isfinite(mean)) return from_tails(low, high);
    const double peak = std::clamp(std::floor(mean), low, high);
    const Eigen::Array3d sums = moments(low, high, peak, peak);
    const double shift = sums[1] / sums[0];
    return {-log_probability(peak) - std::log(sums[0]), mean - peak - shift,
            std::max(0.0, variance - (sums[2] / sums[0] - shift * shift))};
  }

  /// Where the interval holds nearly everything, its moments would cancel against the whole's.
  Term from_tails(double low, double high) const {
    Eigen::Array3d outside = Eigen::Array3d::Zero();
    const auto add_tail = [&](double first, double last, double nearest) {
      const double probability = std::exp(log_probability(nearest));
      if (probability > 0) outside += probability * moments(first, last, nearest, mean);
    };
    if (low > 0) add_tail(0, low - 1, low - 1);
    if (high < most) add_tail(high + 1, most, high + 1);
    const double inside = 1 - outside[0], slope = outside[1] / inside;
    return {-std::log1p(-outside[0]), slope,
            (outside[2] - outside[0] * variance) / inside + slope * slope};
  }
};

template <class LogProbability, class Ratio>
Distribution(double, double, double, LogProbability, Ratio) -> Distribution<LogProbability, Ratio>;

}  // namespace

CountLoss::CountLoss(Counts data) : data_(std::move(data)) {
  auto& [count, upper, size] = data_;
  if (size.size() != count.size()) {
    fail("There are {} counts, but {} expected counts or trials.", count.size(), size.size());
  }
  if (upper.size() == 0) upper = count;
  for (int i = 0; i < count.size(); ++i) {
    if (count[i] < 0 || size[i] < 0 || std::isinf(count[i]) || std::isinf(size[i])) {
      fail("Count {} is {} against {}, but both must be finite and not negative.", i + 1, count[i],
           size[i]);
    }
    if (std::isnan(count[i]) || !(size[i] > 0)) count[i] = upper[i] = size[i] = 0;
    if (upper[i] > count[i]) {
      count[i] = std::ceil(count[i]);
      upper[i] = std::floor(upper[i]);
    }
    if (!(upper[i] > count[i])) upper[i] = count[i];
    intervals_ = intervals_ || interval(i);
  }
}

double CountLoss::likely_count(int i) const {
  const double count = data_.count[i];
  return std::isinf(data_.upper[i]) ? count + 1 : (count + data_.upper[i]) / 2;
}

Poisson::Poisson(Counts counts) : CountLoss(std::move(counts)) {
  Vector start = Vector::Zero(data().count.size());
  for (int i = 0; i < start.size(); ++i) {
    if (!observed(i)) continue;
    const double count = likely_count(i), expected = data().size[i];
    start[i] = count > 0 ? std::log(count / expected) : -std::log1p(2 * expected);
  }
  set_start(std::move(start), 1);
}

Term Poisson::term(int i, double x) const {
  const double count = data().count[i];
  if (!observed(i)) return {};
  if (count > 0 && !interval(i)) {
    // Measured from the term's own minimum, so that large counts do not cancel.
    const double away = x - start_of(i);
    const double ratio = std::exp(away);
    const double growth = less_one(ratio, away);
    return {count * (growth - away), count * growth, count * ratio};
  }
  const double mean = data().size[i] * std::exp(x);
  if (!interval(i)) return {mean, mean, mean};
  const double log_mean = x + std::log(data().size[i]);
  const Distribution poisson{mean, mean, HUGE_VAL,
                             [&](double k) { return k * log_mean - mean - log_factorial(k); },
                             [&](double k) { return mean / (k + 1); }};
  return poisson.interval_term(count, data().upper[i]);
}

void Poisson::terms(std::span<const int> members, const Terms::Values& x, Terms& result) const {
  // As in term(), a count is measured from its own minimum, and a zero count has only its mean.
  result.resize(x.size());
  Terms::Values away(x.size());
  for (int at = 0; at < x.size(); ++at) {
    const int i = members[at];
    away[at] = data().count[i] > 0 ? x[at] - start_of(i) : observed(i) ? x[at] : 0;
  }
  const Terms::Values ratio = away.exp();
  for (int at = 0; at < x.size(); ++at) {
    const double count = data().count[members[at]];
    const double growth = less_one(ratio[at], away[at]),
                 mean = data().size[members[at]] * ratio[at];
    result.set(at, count > 0 ? Term{count * (growth - away[at]), count * growth, count * ratio[at]}
                             : Term{mean, mean, mean});
  }
  for (int at = 0; has_intervals() && at < x.size(); ++at) {
    if (interval(members[at])) result.set(at, term(members[at], x[at]));
  }
}

int Poisson::falling_direction(int i) const {
  if (data().count[i] == 0) return -1;
  return std::isinf(data().upper[i]) ? 1 : 0;
}

double Poisson::common_value(std::span<const int> members, double pull, double low,
                             double high) const {
  if (has_intervals()) return Separable::common_value(members, pull, low, high);
  double count = -pull, expected = 0;
  for (const int i : members) {
    count += data().count[i];
    expected += data().size[i];
  }
  if (expected == 0) return std::clamp(0.0, low, high);
  const double risk = std::max(count / expected, std::numeric_limits<double>::min());
  return std::clamp(std::log(risk), low, high);
}

void Poisson::slopes(std::span<const int> members, double t, double* result) const {
  if (has_intervals()) return Separable::slopes(members, t, result);
  const double risk = std::exp(t);
  for (const int i : members) result[i] = data().size[i] * risk - data().count[i];
}

Binomial::Binomial(Counts counts, Vector offsets)
    : CountLoss(std::move(counts)), offsets_(std::move(offsets)) {
  Vector start = Vector::Zero(data().count.size());
  if (offsets_.size() == 0) offsets_ = start;
  for (int i = 0; i < start.size(); ++i) {
    if (!observed(i)) continue;
    const double trials = data().size[i];
    if (data().count[i] > trials) {
      fail("Count {} is {}, which is more than its {} trials.", i + 1, data().count[i], trials);
    }
    const double count = std::min(likely_count(i), trials);
    // Half a case keeps the log odds finite.
    const double nudge = count == 0 || count == trials ? 0.5 : 0;
    start[i] = std::log((count + nudge) / (trials - count + nudge)) - offsets_[i];
  }
  set_start(std::move(start), 1);
}

Term Binomial::term(int i, double x) const {
  if (!observed(i)) return {};
  const double trials = data().size[i], count = data().count[i], rest = trials - count;
  const double log_odds = x + offsets_[i];
  const double p = logistic(log_odds), q = logistic(-log_odds);
  if (interval(i)) {
    const auto log_probability = [&](double k) {
      return log_factorial(trials) - log_factorial(k) - log_factorial(trials - k) -
             k * softplus(-log_odds) - (trials - k) * softplus(log_odds);
    };
    const Distribution binomial{trials * p, trials * p * q, trials, log_probability,
                                [&](double k) { return (trials - k) / (k + 1) * p / q; }};
    return binomial.interval_term(count,
                                  std::max(count, std::min(data().upper[i], std::floor(trials))));
  }
  const double away = x - start_of(i);
  double value = 0;
  if (count > 0 && rest > 0 && std::abs(away) < 1) {
    value = trials * std::log1p(count / trials * std::expm1(away)) - count * away;
  } else {
    if (count > 0) value += count * (std::log(count / trials) + softplus(-log_odds));
    if (rest > 0) value += rest * (std::log(rest / trials) + softplus(log_odds));
  }
  return {value, rest * p - count * q, trials * p * q};
}

void Binomial::terms(std::span<const int> members, const Terms::Values& x, Terms& result) const {
  // From a count's own minimum, where p = count/trials, one exponential gives all three parts.
  constexpr double near = 1;  // Further off, or with no such minimum, term() is the more accurate.
  result.resize(x.size());
  Terms::Values away(x.size());
  for (int at = 0; at < x.size(); ++at) away[at] = x[at] - start_of(members[at]);
  const Terms::Values ratio = away.exp();
  for (int at = 0; at < x.size(); ++at) {
    const int i = members[at];
    const double trials = data().size[i], count = data().count[i], rest = trials - count;
    if (!(count > 0 && rest > 0 && std::abs(away[at]) < near) || interval(i)) {
      result.set(at, term(i, x[at]));
      continue;
    }
    const double growth = count / trials * less_one(ratio[at], away[at]), shrink = 1 / (1 + growth);
    result.set(at, {trials * std::log1p(growth) - count * away[at], rest * growth * shrink,
                    count * ratio[at] * (rest / trials) * shrink * shrink});
  }
}

int Binomial::falling_direction(int i) const {
  if (data().count[i] == 0) return -1;
  return data().upper[i] >= data().size[i] ? 1 : 0;
}

std::unique_ptr<Loss> poisson_loss(const Vector& counts, const Vector& expected) {
  return std::make_unique<Poisson>(Counts{counts, {}, expected});
}

std::unique_ptr<Loss> binomial_loss(const Vector& positives, const Vector& trials) {
  return std::make_unique<Binomial>(Counts{positives, {}, trials}, Vector());
}

}  // namespace gsom
