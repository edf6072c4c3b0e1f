#include "model/posterior/joint/joint_posterior.hpp"

#include "linear/blas_threads.hpp"
#include "model/posterior/joint/normal_model.hpp"

namespace gsom::posterior {
namespace {

std::optional<double> fixed_noise_of(const Problem& problem) {
  if (!problem.noise_is_known() || !problem.model.area_effects) return std::nullopt;
  return std::pow(*problem.model.area_effects / problem.working.scale, 2);
}

/// How little the areas' own values move from one period to the next, apart from what they all do,
/// as a share of what is usual. At most 1.
double quietness_of(const Problem& problem) {
  const Separable& loss = problem.likelihood.loss();
  const int areas = problem.data.areas;
  double squares = 0, freedom = 0;
  for (int first = areas; first < problem.data.cells(); first += areas) {
    std::vector<double> steps;
    for (int cell = first; cell < first + areas; ++cell) {
      if (loss.observed(cell) && loss.observed(cell - areas))
        steps.push_back(loss.start_of(cell) - loss.start_of(cell - areas));
    }
    if (steps.empty()) continue;
    const auto moves = Eigen::ArrayXd::Map(steps.data(), std::ssize(steps));
    squares += (moves - moves.mean()).square().sum();
    freedom += static_cast<double>(steps.size() - 1);
  }
  using namespace tuning::start;
  if (freedom == 0) return 1;
  // Counts that are nearly all zero do not move either, but say nothing of how little they might.
  const double of_chance =
      problem.family().counts()
          ? (problem.data.size.array() > 0).cast<double>().sum() /
                (1 + (problem.data.size.array() > 0).select(problem.data.value, 0).sum())
          : 0;
  return std::min(std::max({squares / freedom / 2, of_chance, least_movement}) / usual_movement,
                  1.0);
}

class JointPosterior final : public Posterior {
 public:
  JointPosterior(const Problem& problem, const Axis& axis)
      : problem_(problem),
        areas_(problem.data.areas),
        periods_(problem.data.periods),
        kernels_(axis),
        scales_(kernels_, static_cast<int>(problem.graph.edges().size()), fixed_noise_of(problem),
                problem.family().counts() ? tuning::start::cell_size : tuning::start::noise,
                quietness_of(problem)),
        model_(problem, axis, kernels_),
        reached_(problem.graph.components()) {
    for (int cell = 0; cell < problem.data.cells(); ++cell) {
      if (problem.likelihood.observed(cell)) reached_[component_of(cell)] = true;
    }
  }

  /// Each sweep solves the normal model that the sites make, refits the sites to the counts, and
  /// moves the scales. Those are learnt for a fixed number of sweeps, so that the result is a
  /// smooth function of the data, and the sweeps then go on until the cells stand still.
  void fit(double share) {
    using namespace tuning::joint;
    const int batches = batches_for(problem_.data.cells(), tuning::draws::for_variances);
    problem_.meter.begin(share, learning_sweeps + settling_sweeps + batches);
    start_sites();
    Outcome& outcome = findings_.outcome;
    while (true) {
      const bool learning = ++outcome.sweeps <= learning_sweeps;
      model_.solve(sites_, scales_, learning ? learning_tolerance : final_tolerance);
      std::vector<Pull> noise(periods_);
      outcome.last_move = tilt_cells(noise).size();

      if (!learning && outcome.last_move < tolerance && model_.accurate()) break;
      if (!problem_.meter.step() || outcome.sweeps >= problem_.most_sweeps) {
        outcome.status = problem_.meter.cancelled() ? Status::cancelled : Status::iteration_limit;
        break;
      }
      const Vector noise_before = noise_of_periods();
      if (learning && outcome.sweeps > 1) learn_scales(std::move(noise));
      refit_sites(damping_at(outcome.sweeps), noise_before);
    }
    model_.probe(batches, widening_of_shared);
    describe();
  }

  const Findings& findings() const override { return findings_; }

  std::optional<Cavity> cavity(int cell) const override {
    if (!reached_[component_of(cell)]) return std::nullopt;
    return cavity_of(cell);
  }
  double shared_variance(int cell) const override { return model_.variance(cell); }
  Field draw_errors(const RandomLanes& random) const override { return model_.draw_errors(random); }
  void baseline_moments(int area, const Baselines& baselines, std::span<const double> weights,
                        std::span<BaselineMoments> moments) const override {
    model_.baseline_moments(area, baselines, weights, moments);
  }

 private:
  /// A cell's tilted law in the last sweep, and the cavity that it came from.
  struct Tilted {
    Normal whole, shared, cavity;
  };

  int component_of(int cell) const { return problem_.graph.component_of()[cell % areas_]; }

  Vector noise_of_periods() const {
    return Vector::NullaryExpr(
        periods_, [&](Eigen::Index period) { return scales_.noise(static_cast<int>(period)); });
  }

  Cavity cavity_of(int cell) const {
    const double noise = scales_.noise(cell / areas_);
    const Normal shared = model_.cavity(cell);
    const double guess =
        problem_.likelihood.observed(cell) ? tilted_[cell].whole.mean : shared.mean;
    if (problem_.noise_is_known()) return {shared, {std::sqrt(noise)}, 1, guess};
    return {
        shared, {problem_.model.area_effects.value_or(0) / problem_.working.scale}, noise, guess};
  }

  /// A site's variance is the count's own, plus that of the cell's effect.
  double site_variance(double curvature, int period) const {
    const double noise = scales_.noise(period);
    return problem_.noise_is_known() ? 1 / curvature + noise : noise / curvature;
  }

  void start_sites() {
    const int cells = problem_.data.cells();
    sites_ = {Vector::Constant(cells, tuning::joint::silent_precision), Vector::Zero(cells)};
    tilted_.resize(cells);
    const Separable& loss = problem_.likelihood.loss();
    for_periods(periods_, areas_, [&](int period, std::ptrdiff_t first) {
      for (int cell = static_cast<int>(first); cell < first + areas_; ++cell) {
        if (!loss.observed(cell)) continue;
        // The loss is expanded between the overall rate and the cell's own, nearer that if it has
        // many cases, and above it if it has none.
        const double near = std::max(loss.start_of(cell), loss.start_of(cell) / 2);
        const double share = loss.term(cell, 0).curvature;
        const double at = problem_.family().counts() ? near * share / (1 + share) : 0;
        const Term term = loss.term(cell, at);
        const double curvature = std::max(term.curvature, tuning::joint::silent_precision);
        sites_.precision[cell] =
            std::max(1 / site_variance(curvature, period), tuning::joint::silent_precision);
        const double step = -term.slope / curvature, longest = tuning::joint::longest_first_step;
        sites_.value[cell] =
            at + (problem_.family().counts() ? std::clamp(step, -longest, longest) : step);
        tilted_[cell].whole.mean = at;
      }
    });
  }

  /// Puts each count in the place of its site. `noise` gets each period's pull on the noise.
  Moves tilt_cells(std::vector<Pull>& noise) {
    const Likelihood& likelihood = problem_.likelihood;
    std::vector<Moves> moves(periods_);
    for_periods(periods_, areas_, [&](int period, std::ptrdiff_t first) {
      for (int cell = static_cast<int>(first); cell < first + areas_; ++cell) {
        if (!likelihood.observed(cell)) continue;
        const Cavity without = cavity_of(cell);
        const CellMoments found = moments_of(tilt_area(likelihood, cell, without, false), without);
        noise[period] += problem_.noise_is_known()
                             ? found.effects
                             : noise_pull(likelihood, cell, found.whole, without.noise);
        moves[period].add(tilted_[cell].whole, found.whole);
        tilted_[cell] = {found.whole, found.shared, without.shared};
      }
    });
    Moves all;
    for (const Moves& part : moves) all.add(part);
    if (!std::isfinite(all.size())) refuse_breakdown();
    return all;
  }

  void learn_scales(std::vector<Pull> noise) {
    Evidence evidence = model_.evidence();
    evidence.noise = std::move(noise);
    scales_.learn(evidence, model_.modes(), model_.map());
    model_.learn_levels();
  }

  /// Each site moves towards the one that its tilted law asks for, and at once takes on the change
  /// that learning has made to the noise.
  void refit_sites(double damping, const Vector& noise_before) {
    using namespace tuning::joint;
    const bool known = problem_.noise_is_known();
    for_periods(periods_, areas_, [&](int period, std::ptrdiff_t first) {
      const double before = noise_before[period], after = scales_.noise(period);
      for (int cell = static_cast<int>(first); cell < first + areas_; ++cell) {
        if (!problem_.likelihood.observed(cell)) continue;
        double& precision = sites_.precision[cell];
        if (known || problem_.model.area_effects > 0) {
          const Tilted& law = tilted_[cell];
          // An outlier asks for a site of no precision, whose value would be infinite.
          const double usual =
              1 / site_variance(problem_.likelihood.loss().term(cell, law.whole.mean).curvature,
                                period);
          double shift = precision * sites_.value[cell];
          match_site(law.shared, law.cavity, std::max(least_site_share * usual, silent_precision),
                     damping, precision, shift);
          sites_.value[cell] = shift / precision;
        }
        const double of_noise = known ? std::min(precision * before, 1.0) : 1;
        if (before > 0) precision /= 1 + of_noise * (after / before - 1);
      }
    });
  }

  /// The course is the mean of what neither the covariates nor the lasting pattern explain.
  Vector course_and_covariates() const {
    const int cells = problem_.data.cells();
    Vector known = problem_.design.size() > 0 ? model_.explained() : Vector::Zero(cells);
    const Vector weights = sites_.precision.reshaped(areas_, periods_).rowwise().mean();
    for (int first = 0; first < cells; first += areas_) {
      double sum = 0;
      for (int area = 0, cell = first; area < areas_; ++area, ++cell) {
        const double shared = problem_.likelihood.observed(cell) ? tilted_[cell].shared.mean
                                                                 : model_.cavity(cell).mean;
        sum += weights[area] * (shared - known[cell] - findings_.lasting[area]);
      }
      known.segment(first, areas_).array() += sum / weights.sum();
    }
    return known;
  }

  void describe() {
    const Course smooth = scales_.smooth(), own = scales_.own();
    double smooth_variance = 0, noise = 0;
    for (int period = 0; period < periods_; ++period) {
      smooth_variance += smooth.variance(period) / periods_;
      noise += scales_.noise(period) / periods_;
    }
    const bool known = problem_.noise_is_known();
    const double scale = problem_.working.scale;
    findings_.description = {
        "joint", 0, 1, 1 / (scale * std::sqrt(smooth_variance)),
        known ? scale * std::sqrt(noise) : problem_.model.area_effects.value_or(0)};
    findings_.slopes = model_.slopes();
    findings_.slope_covariance = model_.slope_covariance();
    findings_.covariance_with_slopes = model_.covariance_with_slopes();
    findings_.noise = known ? 1 : noise;
    // What lasts in an area is a pattern, though not a spatial one: batches of cases do not last.
    findings_.unstructured = known ? EffectLaw{std::sqrt(noise)}.variance() : 0;
    findings_.structured =
        smooth_variance * model_.map().spectrum().cwiseInverse().mean() + own.variance(0);
    std::tie(findings_.lasting, findings_.lasting_freedom) = model_.lasting_pattern(scales_);
    findings_.known = course_and_covariates();
    findings_.known_freedom = model_.level_freedom() + problem_.design.size();
  }

  SerialBlas serial_blas_;
  const Problem& problem_;
  int areas_, periods_;
  Kernels kernels_;
  JointScales scales_;
  NormalModel model_;
  std::vector<bool> reached_;  ///< For each component, whether it has any data.
  CellSites sites_;
  std::vector<Tilted> tilted_;
  Findings findings_;
};

}  // namespace

std::unique_ptr<Posterior> fit_joint_posterior(const Problem& problem, const Axis& axis,
                                               double share) {
  auto posterior = std::make_unique<JointPosterior>(problem, axis);
  posterior->fit(share);
  return posterior;
}

}  // namespace gsom::posterior
