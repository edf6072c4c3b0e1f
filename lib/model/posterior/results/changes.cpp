#include "model/posterior/results/changes.hpp"

#include "base/team.hpp"
#include "model/posterior/results/signals.hpp"

namespace gsom::posterior {
namespace {

/// One area's changes. They follow from the same joint law as the draws do, but with no sampling: a
/// change's quantile at the score z is its value at the likeliest point where it is z deviations
/// from its middle. That is exact for normal laws, and keeps the first effect of their skew.
class AreaChanges {
 public:
  AreaChanges(const Problem& problem, const Blend& blend, const std::vector<CellLaw>& laws,
              const Baselines& baselines, const std::vector<double>& whole_map, int area)
      : problem_(problem),
        laws_(laws),
        baselines_(baselines),
        whole_map_(whole_map),
        area_(area),
        parts_(problem.data.periods),
        moments_(problem.data.periods) {
    // With periods there is one posterior.
    const Posterior& posterior = *blend.posteriors.front();
    std::vector<double> weights(parts_.size());
    for (int period = 0; period < std::ssize(parts_); ++period) {
      const CellLaw& law = law_in(period);
      if (!law.varies) continue;
      const int cell = cell_in(period);
      const double deviation = curve_in(period).deviation();
      const double tie = blend.predictions.front().moments[cell].correlation;
      // On the log scale, a mean of rates moves most with the largest of them.
      const double say = problem.family().counts() ? law.mean * std::exp(-whole_map[period]) : 1;
      parts_[period] = {deviation, deviation * tie / std::sqrt(posterior.shared_variance(cell)),
                        deviation * deviation * (1 - tie * tie), say};
      weights[period] = say * parts_[period].slope;
    }
    posterior.baseline_moments(area, baselines, weights, moments_);
  }

  void describe(int period, ChangeFields& fields) const {
    const Baselines::Span span = baselines_.of(period);
    double say = 0, own_variances = 0;
    for (int at = span.first; at < span.end; ++at) {
      if (!law_in(at).varies) return;
      say += parts_[at].say;
      own_variances += parts_[at].say * parts_[at].say * parts_[at].own_variance;
    }
    const CellLaw& law = law_in(period);
    if (!law.varies) return;

    const double now = parts_[period].deviation;
    const double before = std::sqrt(moments_[period].variance + own_variances) / say;
    const double tie =
        std::clamp(parts_[period].slope * moments_[period].covariance / say / (now * before), -1.0,
                   tuning::changes::closest_tie);
    const double spread = std::sqrt(now * now + before * before - 2 * tie * now * before);
    // How far each side's score moves for one deviation of the change.
    const double now_moves = (now - tie * before) / spread,
                 before_moves = (tie * now - before) / spread;
    const ScoreCurve baseline = baseline_curve(span, before);
    const ScoreCurve change([&](double score) {
      return curve_in(period)(now_moves * score) - whole_map_[period] -
             baseline(before_moves * score);
    });
    const Family& family = problem_.family();
    const auto mean_in = [&](int at) { return law_in(at).mean; };
    fields.set(cell_in(period),
               family.compared(law.mean) - whole_map_[period] -
                   baseline_level(family, span, mean_in, whole_map_),
               change);
  }

 private:
  /// A cell's measure on the scale for comparing, as slope·f plus a part of its own.
  struct Parts {
    double deviation = 0, slope = 0, own_variance = 0;
    double say = 0;  ///< In a baseline's mean.
  };

  int cell_in(int period) const { return period * problem_.data.areas + area_; }
  const CellLaw& law_in(int period) const { return laws_[cell_in(period)]; }
  const ScoreCurve& curve_in(int period) const {
    return law_in(period).curves.part[BlendedCurves::of_posteriors];
  }

  /// One period keeps its own law. The mean of several is nearly normal.
  ScoreCurve baseline_curve(Baselines::Span span, double deviation) const {
    if (span.size() == 1) {
      return ScoreCurve(
          [&](double score) { return curve_in(span.first)(score) - whole_map_[span.first]; });
    }
    const auto mean_in = [&](int at) { return law_in(at).part_mean[BlendedCurves::of_posteriors]; };
    const Family& family = problem_.family();
    return ScoreCurve::of(family.law_with_mean(baseline_level(family, span, mean_in, whole_map_),
                                               deviation * deviation));
  }

  const Problem& problem_;
  const std::vector<CellLaw>& laws_;
  const Baselines& baselines_;
  const std::vector<double>& whole_map_;
  int area_;
  std::vector<Parts> parts_;
  std::vector<BaselineMoments> moments_;
};

}  // namespace

ChangeFields::ChangeFields(const Problem& problem, Estimate& estimate)
    : family_(problem.family()),
      periods_(problem.periods()),
      reach_(normal_quantile((1 + problem.model.level) / 2)),
      threshold_(problem.model.change_threshold ? family_.compared(*problem.model.change_threshold)
                                                : 0),
      estimate_(estimate) {
  for (auto* field : {&estimate.change, &estimate.change_lower, &estimate.change_upper,
                      &estimate.rising, &falling_})
    field->assign(estimate.filtered.size(), std::nan(""));
}

void ChangeFields::set(int cell, double change, const ScoreCurve& law) {
  const double lower = law(-reach_);
  const double upper = law(reach_);
  if (!std::isfinite(change + lower + upper)) return;
  estimate_.change[cell] = family_.uncompared(change);
  estimate_.change_lower[cell] = family_.uncompared(std::min(lower, change));
  estimate_.change_upper[cell] = family_.uncompared(std::max(upper, change));
  estimate_.rising[cell] = normal_below(-law.score_of(threshold_));
  falling_[cell] = normal_below(law.score_of(-threshold_));
}

// Each period has lists of its own. Otherwise one week's sure surge would pay for doubtful trends
// in all the quiet weeks, and whoever reads only the latest would be misled.
void ChangeFields::finish() const {
  const auto units = std::ssize(falling_) / periods_;
  for (std::ptrdiff_t first = 0; first < std::ssize(falling_); first += units) {
    const auto in_period = [&](const std::vector<double>& chances) {
      return std::vector(chances.begin() + first, chances.begin() + first + units);
    };
    std::ranges::copy(
        signals_of(in_period(estimate_.rising), in_period(falling_), estimate_.model.fdr),
        std::back_inserter(estimate_.trend));
  }
}

void describe_changes(const Problem& problem, const Blend& blend, const std::vector<CellLaw>& laws,
                      const Baselines& baselines, const std::vector<double>& whole_map,
                      Estimate& estimate) {
  ChangeFields fields(problem, estimate);
  const auto describe_areas = [&](int first, int last) {
    for (int area = first; area < last && !problem.meter.cancelled(); ++area) {
      const AreaChanges changes(problem, blend, laws, baselines, whole_map, area);
      for (int period = baselines.first_compared(); period < problem.data.periods; ++period)
        changes.describe(period, fields);
    }
  };
  share_blocks(problem.data.areas, describe_areas, tuning::joint::areas_in_a_block);
  fields.finish();
}

}  // namespace gsom::posterior
