#include "model/posterior/map/map_posterior.hpp"

#include <Eigen/Cholesky>

#include "base/parallel.hpp"
#include "model/posterior/map/learning.hpp"

namespace gsom::posterior {
namespace {

/// A stated model's slopes are left to the data, unless those set them no bound.
enum class SlopePrior { vague, weakly_informative };

class MapPosterior final : public Posterior {
 public:
  MapPosterior(const Problem& problem, int order)
      : problem_(problem), prior_(problem.graph, order, problem.threads) {}

  void fit(int threads) {
    fit(problem_.stated() ? SlopePrior::vague : SlopePrior::weakly_informative, threads);
    if (problem_.stated() && !problem_.meter.cancelled() && slopes_are_unbounded())
      fit(SlopePrior::weakly_informative, threads);
    if (findings_.outcome.status == Status::linear_solver_failed) refuse_breakdown();
  }

  const Findings& findings() const override { return findings_; }

  std::optional<Cavity> cavity(int cell) const override {
    const Propagation* map = map_of(cell);
    const int area = cell % problem_.data.areas;
    if (map == nullptr || !map->reached(area)) return std::nullopt;
    // As Student's t does for an estimated variance, the law widens for the estimated scales.
    Cavity found = map->cavity(area);
    found.shared.variance *= 1 + tuning::prior::widening_of_trend * doubt_.trend;
    found.effects.deviation *= std::sqrt(1 + tuning::prior::widening_of_effects * doubt_.effects);
    return found;
  }

  double shared_variance(int cell) const override {
    return map_of(cell)->moments().area_variance[cell % problem_.data.areas];
  }

  Field draw_errors(const RandomLanes& random) const override {
    const int areas = problem_.data.areas, periods = problem_.data.periods;
    Field errors(problem_.data.cells(), Lane::Zero());
    parallel_for(periods, problem_.threads, [&](int period, int worker) {
      if (const Propagation* map = map_of(period * areas))
        map->draw_errors(random.split(period), random.split(periods), worker,
                         std::span(errors).subspan(period * areas, areas));
    });
    return errors;
  }

  /// The periods are independent, apart from what little their shared slopes add.
  void baseline_moments(int area, const Baselines& baselines, std::span<const double> weights,
                        std::span<BaselineMoments> moments) const override {
    for (int period = baselines.first_compared(); period < problem_.data.periods; ++period) {
      moments[period] = {};
      for (int at = baselines.of(period).first; at < baselines.of(period).end; ++at) {
        if (weights[at] == 0) continue;
        moments[period].variance +=
            weights[at] * weights[at] * shared_variance(at * problem_.data.areas + area);
      }
    }
  }

 private:
  const Propagation* map_of(int cell) const {
    const int place = map_of_period_[cell / problem_.data.areas];
    return place < 0 ? nullptr : &maps_[place];
  }

  Learning what_to_learn(SlopePrior kind) const {
    const bool learns = !problem_.stated(), known = problem_.noise_is_known();
    Learning learning;
    learning.beta = learns && !problem_.graph.edges().empty();
    // Area effects cannot be told from a noise of unknown size.
    learning.area_effects = learns && known && !problem_.model.area_effects;
    learning.noise = learns && !known;
    learning.most_sweeps = problem_.most_sweeps;
    const int slopes = problem_.design.size();
    const Vector deviations = kind == SlopePrior::vague
                                  ? Vector::Constant(slopes, tuning::prior::vague_slope)
                                  : problem_.design.prior_deviations;
    learning.slope_prior = {deviations.cwiseAbs2().cwiseInverse().asDiagonal(),
                            Vector::Zero(slopes)};
    return learning;
  }

  Scales first_scales(const Learning& learning) const {
    using namespace tuning::start;
    const EstimateModel& model = problem_.model;
    const WorkingData& working = problem_.working;
    Scales scales;
    if (learning.beta) scales.beta = strength / prior_.row_norm();
    if (model.beta > 0) scales.beta = model.beta.value_or(1) * working.scale;
    scales.area_effects =
        learning.area_effects ? effects : model.area_effects.value_or(0) / working.scale;
    if (!problem_.family().counts())
      scales.noise = learning.noise
                         ? noise
                         : model.dispersion / (working.mean_weight * working.scale * working.scale);
    return scales;
  }

  void fit(SlopePrior kind, int threads) {
    const Observations& data = problem_.data;
    const Learning learning = what_to_learn(kind);
    const Scales start = first_scales(learning);
    maps_.clear();
    map_of_period_.assign(data.periods, -1);
    for (int period = 0; period < data.periods; ++period) {
      const Observations one = data.window(period, 1);
      if (one.size.isZero(0)) continue;
      map_of_period_[period] = static_cast<int>(maps_.size());
      maps_.emplace_back(
          prior_, one,
          problem_.design.columns.middleRows(Eigen::Index{period} * data.areas, data.areas), start,
          problem_.stated() ? Levels::free : Levels::pooled);
    }
    const Settled settled = settle(maps_, learning, problem_.meter, threads);
    findings_ = {};
    findings_.outcome = settled.outcome;
    doubt_ = settled.doubt;
    if (settled.outcome.status == Status::linear_solver_failed) return;

    const Scales scales = maps_.empty() ? start : maps_[0].scales();
    findings_.description = {
        "posterior", 0, prior_.order(),
        problem_.model.beta.value_or(learning.beta ? scales.beta / problem_.working.scale : 0),
        scales.area_effects * problem_.working.scale};
    findings_.noise = scales.noise;
    for (const Propagation& map : maps_) {
      findings_.unstructured += scales.effects().variance();
      findings_.structured += map.trend_spread();
    }
    find_slopes(learning.slope_prior);
  }

  void find_slopes(const JointSite& prior) {
    const int count = problem_.design.size();
    findings_.known.setZero(problem_.data.cells());
    if (count == 0) return;
    const JointSite site = shared_slopes(maps_, prior);
    const DenseMatrix covariance = site.precision.ldlt().solve(DenseMatrix::Identity(count, count));
    const Vector slopes = covariance * site.shift;
    for (int k = 0; k < count; ++k)
      findings_.slopes.push_back({slopes[k], covariance(k, k) * inflation_by_lasting_errors(k)});
    findings_.slope_covariance = covariance;
    findings_.covariance_with_slopes.setZero(problem_.data.cells(), count);
    for (int first = 0; first < problem_.data.cells(); first += problem_.data.areas) {
      if (const Propagation* map = map_of(first))
        findings_.covariance_with_slopes.middleRows(first, problem_.data.areas) =
            map->moments().own_design.lazyProduct(covariance);
    }
    findings_.known = problem_.design.columns * slopes;
    findings_.known_freedom = count;
  }

  /// The periods are fitted as if independent, but an area's errors last. This is by how much the
  /// variance of a slope's score grows when each area's periods are added up before squaring.
  double inflation_by_lasting_errors(int column) const {
    Vector sums = Vector::Zero(problem_.data.areas);
    double squares = 0;
    for (const Propagation& map : maps_) {
      const Vector scores = map.scores().cwiseProduct(map.moments().own_design.col(column));
      sums += scores;
      squares += scores.squaredNorm();
    }
    return squares > 0 ? std::max(1.0, sums.squaredNorm() / squares) : 1;
  }

  /// Whether the vague prior has left a slope, or its doubt, beyond what any real effect could be.
  bool slopes_are_unbounded() const {
    if (problem_.design.size() == 0 || !problem_.family().counts()) return false;
    if (findings_.outcome.status == Status::linear_solver_failed) return true;
    for (int k = 0; k < problem_.design.size(); ++k) {
      const Normal slope = findings_.slopes[k];
      const double usual = problem_.design.prior_deviations[k];
      if (!(std::sqrt(slope.variance) < usual / 2)) return true;
    }
    return false;
  }

  const Problem& problem_;
  TrendPrior prior_;
  std::vector<Propagation> maps_;   ///< One for each period with data.
  std::vector<int> map_of_period_;  ///< Its place among them, or −1.
  ScaleDoubt doubt_;
  Findings findings_;
};

}  // namespace

Posteriors fit_map_posteriors(const Problem& problem, double share) {
  const std::vector<int> orders = problem.model.order || problem.stated()
                                      ? std::vector{problem.model.order.value_or(2)}
                                      : std::vector{1, 2};
  const int count = static_cast<int>(orders.size());
  problem.meter.begin(share, tuning::sweeps::usual * count * problem.data.periods);
  std::vector<std::unique_ptr<MapPosterior>> fits(count);
  parallel_for(count, problem.threads, [&](int index, int) {
    fits[index] = std::make_unique<MapPosterior>(problem, orders[index]);
  });
  // A small map cannot keep several threads busy, but its two orders can.
  const bool side_by_side = count > 1 && problem.data.areas < tuning::sweeps::small_map;
  parallel_for(count, side_by_side ? problem.threads : 1,
               [&](int index, int) { fits[index]->fit(side_by_side ? 1 : problem.threads); });
  return {std::make_move_iterator(fits.begin()), std::make_move_iterator(fits.end())};
}

}  // namespace gsom::posterior
