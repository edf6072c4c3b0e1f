#include "model/posterior/joint/normal_model.hpp"

#include <fmt/core.h>

#include "base/memory.hpp"
#include "base/words.hpp"

namespace gsom::posterior {
namespace {

/// In a sweep, the first lane has the data and the others are probes.
Lane probe_lanes() { return Lane::Ones() - Eigen::Matrix<float, lanes, 1>::Unit(0).array(); }

/// The probes of the sweeps keep their random numbers, so that the sweeps can settle.
RandomLanes sweep_random_numbers() { return own_random_numbers(-1); }

/// The independent sources of noise in a probe.
enum Source : std::uint64_t {
  of_map,
  of_values,
  of_levels,
  of_slopes,
  of_courses,
  of_sites,
  of_strata
};

/// The map, once it is known that the job will fit in memory.
MapPrecision map_that_fits(const Problem& problem) {
  MapPrecision map(problem.graph);
  using namespace tuning::joint;
  const Observations& data = problem.data;
  const double batches = batches_for(data.cells(), tuning::draws::for_variances);
  const double bytes =
      data.cells() *
          (bytes_a_cell + 2 * batches * sizeof(Lane) + bytes_a_covariate * problem.design.size()) +
      2.0 * sizeof(float) * data.areas * problem.strata * problem.strata +
      dense_matrices * sizeof(double) * data.periods * data.periods +
      (usual_bands * sizeof(float) + problem.threads * 2.0 * (sizeof(double) + sizeof(int))) *
          map.factor_entries();
  if (bytes <= usable_memory()) return map;
  refuse(
      {"out_of_memory",
       fmt::format("One posterior over {} areas and {} periods{} would need {:.3g} GB, and {:.3g} "
                   "GB can be used here.",
                   words::number_text(data.areas, 12), words::number_text(problem.periods(), 12),
                   problem.strata > 1 ? fmt::format(" in {} strata", problem.strata) : "",
                   bytes / 1e9, usable_memory() / 1e9),
       "Keep fewer periods or areas, or add the periods up into longer ones."});
}

}  // namespace

NormalModel::NormalModel(const Problem& problem, const Axis& axis, const Kernels& kernels)
    : problem_(problem),
      kernels_(kernels),
      areas_(problem.data.areas),
      periods_(problem.data.periods),
      map_(map_that_fits(problem)),
      levels_(axis, Vector::Map(problem.signal.exposure.course.data(), periods_)),
      own_filters_(kernels, areas_),
      local_filters_(kernels, areas_),
      locals_(problem.data.cells()),
      of_covariates_((problem.design.size() + lanes - 1) / lanes),
      slopes_(DenseMatrix::Zero(problem.design.size(), lanes)) {}

/// Given its neighbours, an area's u has the smooth part's covariance over its own precision.
void NormalModel::factor(KalmanFilter& filter, int area, bool given_neighbours) const {
  filter.factor(*own_, *smooth_, given_neighbours ? 1 / map_.diagonal(area) : 0,
                &sites_->precision[area], areas_);
}

void NormalModel::factor_areas() {
  const bool stratified = kernels_.strata() > 0;
  if (stratified) strata_root_ = root_of_strata(own_->of_strata());
  for_area_blocks(areas_, [&](int first, int last) {
    KalmanFilter filter(kernels_);
    for (int area = first; area < last; ++area) {
      factor(filter, area, false);
      own_filters_.keep(area, filter);
      factor(filter, area, true);
      local_filters_.keep(area, filter);
      filter.look_back();
      Vector taken_off;
      if (stratified) {
        own_filters_.add_strata(area, strata_root_, false);
        taken_off = local_filters_.add_strata(
            area, root_of_strata(own_->of_strata() + smooth_->of_strata() / map_.diagonal(area)),
            true);
      }
      for (int period = 0, cell = area; period < periods_; ++period, cell += areas_) {
        double precision = filter.inverse_diagonal(period);
        if (stratified)
          precision =
              std::max(precision - taken_off[period], tuning::joint::least_share_left * precision);
        locals_[cell].precision = static_cast<float>(precision);
        locals_[cell].variance =
            std::max(1 / precision - 1 / sites_->precision[cell], tuning::joint::least_variance);
      }
    }
  });
}

Field NormalModel::map_noise(const RandomLanes& random, const Lane& noisy) const {
  Field noise(problem_.data.cells());
  for_periods(periods_, areas_, [&](int period, std::ptrdiff_t first) {
    map_.draw(random.split(of_map).split(period), &noise[first]);
    for (int area = 0; area < areas_; ++area) noise[first + area] *= noisy;
  });
  return noise;
}

Lane NormalModel::explained(const DenseMatrix& slopes, int cell) const {
  WideLane sum = WideLane::Zero();
  for (int k = 0; k < slopes.rows(); ++k)
    sum += problem_.design.columns(cell, k) * slopes.row(k).transpose().array();
  return sum.cast<float>();
}

/// Adds to an area's values a draw of what its strata keep through the periods.
void NormalModel::add_strata_noise(int area, const RandomLanes& random, const Lane& noisy,
                                   Field& values) const {
  const int strata = kernels_.strata();
  Field normal(strata);
  for (int stratum = 0; stratum < strata; ++stratum) {
    normal[stratum] = noisy * random(std::size_t{1} * area * strata + stratum);
    Lane kept = Lane::Zero();
    for (int other = 0; other <= stratum; ++other)
      kept += static_cast<float>(strata_root_(stratum, other)) * normal[other];
    for (int place = stratum; place < periods_; place += strata)
      values[place * areas_ + area] += kept;
  }
}

/// The lanes where `noisy` is 1 get noise from the prior, and the others the data.
Pulls NormalModel::pulls_for(const RandomLanes& random, const Lane& noisy,
                             const DenseMatrix& slopes, const Field& of_map) const {
  Pulls pulls{Field(problem_.data.cells()), &of_map, levels_.pulls(random.split(of_levels), noisy)};
  const RandomLanes for_values = random.split(of_values), for_strata = random.split(of_strata);
  for_area_blocks(areas_, [&](int first, int last) {
    for (int area = first; area < last; ++area) {
      for (int cell = area; cell < problem_.data.cells(); cell += areas_) {
        pulls.of_values[cell] = static_cast<float>(sites_->value[cell]) * (1 - noisy);
        if (slopes.rows() > 0) pulls.of_values[cell] -= explained(slopes, cell);
      }
      add_strata_noise(area, for_strata, noisy, pulls.of_values);
      own_filters_.weigh_with_noise(area, &pulls.of_values[area], areas_, for_values, noisy);
    }
  });
  return pulls;
}

/// Xᵀ·scores.
DenseMatrix NormalModel::against_covariates(const Field& scores) const {
  DenseMatrix sums(problem_.design.size(), lanes);
  share(problem_.design.size(), [&](int k) {
    WideLane sum = WideLane::Zero();
    for (int cell = 0; cell < problem_.data.cells(); ++cell)
      sum += problem_.design.columns(cell, k) * scores[cell].cast<double>();
    sums.row(k) = sum;
  });
  return sums;
}

/// Finds the slopes' covariance. What the data say of a slope is what is left of its covariate once
/// the rest of the model has explained all that it can, so each covariate is smoothed like data.
void NormalModel::weigh_covariates() {
  const int count = problem_.design.size();
  DenseMatrix precision = problem_.design.prior_deviations.cwiseAbs2().cwiseInverse().asDiagonal();
  for (int first = 0; first < count; first += lanes) {
    const int width = std::min(lanes, count - first);
    Pulls pulls{Field(problem_.data.cells(), Lane::Zero()), nullptr,
                DenseMatrix::Zero(periods_, lanes)};
    for_area_blocks(areas_, [&](int first_area, int last_area) {
      for (int area = first_area; area < last_area; ++area) {
        for (int cell = area; cell < problem_.data.cells(); cell += areas_)
          pulls.of_values[cell].head(width) =
              problem_.design.columns.row(cell).segment(first, width).cast<float>();
        own_filters_.weigh(area, &pulls.of_values[area], areas_);
      }
    });
    smoother_->solve(pulls, WideLane::Constant(tuning::joint::covariate_tolerance),
                     of_covariates_[first / lanes], &scores_);
    precision.middleCols(first, width) += against_covariates(scores_).leftCols(width);
  }
  dense::Root root;
  if (!dense::root_of((precision + precision.transpose()) / 2, root)) refuse_breakdown();
  slope_covariance_ = dense::product(root.inverse.transpose(), root.inverse);
}

/// The part of f that an area's own filter takes as given: the level, Xθ, and either the area's u
/// or what its neighbours say of that.
Field NormalModel::from_outside(const Smoothed& found, const DenseMatrix& slopes,
                                bool with_neighbours) const {
  Field outside(problem_.data.cells());
  for_periods(periods_, areas_, [&](int period, std::ptrdiff_t first) {
    const Lane level = found.levels.row(period).cast<float>();
    const Lane* smooth = &found.smooth[first];
    for (int area = 0; area < areas_; ++area) {
      Lane& sum = outside[first + area] = level + smooth[area];
      if (with_neighbours)
        sum -= static_cast<float>(1 / map_.diagonal(area)) * map_.times(smooth, area);
      if (slopes.rows() > 0) sum += explained(slopes, static_cast<int>(first) + area);
    }
  });
  return outside;
}

void NormalModel::solve(const CellSites& sites, const JointScales& scales, double tolerance) {
  sites_ = &sites;
  smooth_ = scales.smooth();
  own_ = scales.own();
  smooth_covariance_ = kernels_.covariance(*smooth_);
  map_.set_looseness(scales.link_looseness(), scales.ridge_looseness());
  factor_areas();
  smoother_.emplace(map_, own_filters_,
                    Modes(map_, smooth_covariance_, kernels_.covariance(*own_),
                          DenseMatrix::Map(sites.precision.data(), areas_, periods_)),
                    levels_.precision(), work_);

  const RandomLanes random = sweep_random_numbers();
  const Field noise = map_noise(random, probe_lanes());
  WideLane tolerances = WideLane::Constant(tuning::joint::probe_tolerance);
  tolerances[0] = tolerance;
  const auto smooth = [&] {
    smoother_->solve(pulls_for(random, probe_lanes(), slopes_, noise), tolerances, found_,
                     &scores_);
  };
  if (problem_.design.size() > 0) {
    // Given the slopes the rest is solved for, so one Newton step on them is exact.
    weigh_covariates();
    smooth();
    DenseMatrix pull = against_covariates(scores_);
    for (int k = 0; k < pull.rows(); ++k) {
      const double root = 1 / problem_.design.prior_deviations[k];
      pull.row(k) +=
          root * (probe_lanes() * random.split(of_slopes)(k)).cast<double>().matrix().transpose() -
          root * root * slopes_.row(k);
    }
    slopes_ += dense::product(slope_covariance_, pull);
  }
  smooth();

  Field left = from_outside(found_, slopes_, true);
  for_area_blocks(areas_, [&](int first, int last) {
    for (int area = first; area < last; ++area) {
      for (int cell = area; cell < problem_.data.cells(); cell += areas_)
        left[cell][0] = static_cast<float>(sites.value[cell] - left[cell][0]);
      local_filters_.weigh(area, &left[area], areas_);
      for (int cell = area; cell < problem_.data.cells(); cell += areas_) {
        const Lane surprises = left[cell] / locals_[cell].precision;
        locals_[cell].surprise = surprises[0];
        locals_[cell].spread = surprises.tail<lanes - 1>().square().mean();
      }
    }
  });
}

// The probes' spread is that of the posterior, to which the cell's own site has added its share.
// Taking that share out again moves the mean and widens the law.
Normal NormalModel::cavity(int cell) const {
  const Local& local = locals_[cell];
  const double own_share = std::min(local.spread * local.precision, tuning::joint::most_own_share);
  return {sites_->value[cell] - local.surprise / (1 - own_share),
          local.variance + own_share / (1 - own_share) / local.precision};
}

std::vector<Normal> NormalModel::slopes() const {
  std::vector<Normal> found;
  found.reserve(slopes_.rows());
  for (int k = 0; k < slopes_.rows(); ++k)
    found.push_back({slopes_(k, 0), slope_covariance_(k, k)});
  return found;
}

// An error in a slope moves f by what smoothing leaves of its covariate.
DenseMatrix NormalModel::covariance_with_slopes() const {
  const int count = problem_.design.size(), cells = problem_.data.cells();
  DenseMatrix left(cells, count);
  if (count == 0) return left;
  for (int first = 0; first < count; first += lanes) {
    const int width = std::min(lanes, count - first);
    Field rest = from_outside(of_covariates_[first / lanes], {}, false);
    for (int area = 0; area < areas_; ++area) {
      for (int cell = area; cell < cells; cell += areas_)
        rest[cell].head(width) -= problem_.design.columns.row(cell)
                                      .segment(first, width)
                                      .transpose()
                                      .array()
                                      .cast<float>();
      own_filters_.weigh(area, &rest[area], areas_);
      for (int cell = area; cell < cells; cell += areas_)
        left.row(cell).segment(first, width) =
            rest[cell].head(width).cast<double>() / -sites_->precision[cell];
    }
  }
  return dense::product(left, slope_covariance_);
}

Evidence NormalModel::evidence() {
  Field& spread = work_.image;
  for_periods(periods_, areas_, [&](int, std::ptrdiff_t first) {
    map_.solve(map_.prior_factor(), &scores_[first], &spread[first]);
  });
  transform(spread, narrowed(smooth_covariance_), work_.direction);
  return {kernel_pulls(kernels_, scores_, spread),
          kernel_pulls(kernels_, scores_, scores_),
          link_pulls(map_, spread, work_.direction),
          {}};
}

std::pair<Vector, double> NormalModel::lasting_pattern(const JointScales& scales) {
  Field sums(areas_, Lane::Zero()), spread(areas_);
  for (int cell = 0; cell < problem_.data.cells(); ++cell) sums[cell % areas_] += scores_[cell];
  map_.solve(map_.prior_factor(), sums.data(), spread.data());
  const auto smooth = static_cast<float>(scales.smooth_sizes()[Kernels::lasting]);
  const auto own = static_cast<float>(scales.own_sizes()[Kernels::lasting]);
  Vector pattern(areas_);
  const WideLane shown = sum_over_areas(areas_, [&](int area) -> Lane {
    const Lane found = smooth * spread[area] + own * sums[area];
    pattern[area] = found[0];
    return found * sums[area];
  });
  return {pattern, shown.tail<lanes - 1>().mean()};
}

/// Given the errors `outside` in all but w, draws those of f. They are what the area's filter
/// leaves of that error and of a course and a noise from the prior, less the noise.
Field NormalModel::draw_own_errors(const RandomLanes& random, Field outside) const {
  const RandomLanes for_courses = random.split(of_courses), for_sites = random.split(of_sites);
  for_area_blocks(areas_, [&](int first, int last) {
    const int count = last - first;
    Field noise(std::size_t{1} * count * periods_), sums(noise.size());
    for (int at = 0; at < std::ssize(noise); ++at) noise[at] = for_courses(first * periods_ + at);
    transform(noise.data(), count, count, own_root_, sums.data(), count);
    for (int area = first; area < last; ++area) {
      for (int cell = area, at = area - first; at < std::ssize(sums); cell += areas_, at += count) {
        // A site that says next to nothing has a huge noise, which would only cancel.
        const double precision = sites_->precision[cell];
        const double deviation =
            precision > tuning::joint::silent_precision ? 1 / std::sqrt(precision) : 0;
        noise[at] = static_cast<float>(deviation) * for_sites(cell);
        sums[at] += outside[cell] + noise[at];
      }
      own_filters_.weigh(area, &sums[area - first], count);
      for (int cell = area, at = area - first; at < std::ssize(sums); cell += areas_, at += count)
        outside[cell] = static_cast<float>(1 / sites_->precision[cell]) * sums[at] - noise[at];
    }
  });
  return outside;
}

/// The errors of θ are drawn first, those of u and the levels given them, and those of w last.
NormalModel::Probes NormalModel::draw_probes(const RandomLanes& random) const {
  const DenseMatrix slopes =
      slopes_.rows() > 0 ? random.split(of_slopes).correlated(slope_covariance_) : slopes_;
  const Field noise = map_noise(random, Lane::Ones());
  Smoothed found;
  smoother_->solve(pulls_for(random, Lane::Ones(), slopes, noise),
                   WideLane::Constant(tuning::joint::draw_tolerance), found, nullptr);
  Probes probes{draw_own_errors(random, from_outside(found, slopes, false)),
                from_outside(found, slopes, true)};
  for_area_blocks(areas_, [&](int first, int last) {
    for (int area = first; area < last; ++area) {
      local_filters_.weigh(area, &probes.passed[area], areas_);
      for (int cell = area; cell < problem_.data.cells(); cell += areas_) {
        Lane& passed = probes.passed[cell] *= static_cast<float>(1 / sites_->precision[cell]);
        probes.errors[cell] += (stretch_ - 1) * passed;
        passed *= stretch_;
      }
    }
  });
  return probes;
}

void NormalModel::probe(int batches, double widening) {
  stretch_ = static_cast<float>(std::sqrt(widening));
  DenseMatrix own = kernels_.covariance(*own_);
  own.diagonal().array() += tuning::joint::least_variance;
  dense::Root root;
  if (!dense::root_of(own, root)) refuse_breakdown();
  own_root_ = narrowed(root.lower.transpose());

  for (int batch = 0; batch < batches && problem_.meter.step(); ++batch)
    probes_.push_back(draw_probes(own_random_numbers(batch)));
  if (probes_.empty()) return;
  share_blocks(problem_.data.cells(), [&](int first, int last) {
    for (int cell = first; cell < last; ++cell) {
      Lane squares = Lane::Zero();
      for (const Probes& probes : probes_) squares += probes.passed[cell].square();
      const double kept = locals_[cell].precision / sites_->precision[cell];
      locals_[cell].spread = squares.mean() / static_cast<double>(probes_.size()) / (kept * kept);
    }
  });
}

double NormalModel::variance(int cell) const {
  const Local& local = locals_[cell];
  const double kept = 1 / (1 + local.variance * sites_->precision[cell]);
  return kept * (local.variance + kept * local.spread);
}

Field NormalModel::draw_errors(const RandomLanes& random) const {
  for (int batch = 0; batch < std::ssize(probes_); ++batch) {
    if (random == own_random_numbers(batch)) return probes_[batch].errors;
  }
  return draw_probes(random).errors;
}

// Given what lies outside it, an area's f has the covariance Λ − Λ·K⁻¹·Λ, where Λ holds the sites'
// variances. The probes add the rest.
void NormalModel::baseline_moments(int area, const Baselines& baselines,
                                   std::span<const double> weights,
                                   std::span<BaselineMoments> moments) const {
  KalmanFilter filter(kernels_);
  factor(filter, area, true);
  filter.look_back();
  const auto cell_in = [&](int period) { return period * areas_ + area; };
  std::vector<double> scaled;
  for (int period = baselines.first_compared(); period < periods_; ++period) {
    const Baselines::Span span = baselines.of(period);
    scaled.assign(period + 1 - span.first, 0);
    double plain = 0;
    for (int at = span.first; at < span.end; ++at) {
      scaled[at - span.first] = weights[at] / sites_->precision[cell_in(at)];
      plain += weights[at] * scaled[at - span.first];
    }
    const double of_baseline =
        filter.inverse_form(span.first, std::span(scaled).first(span.size()));
    // The covariance follows from the form of the sum. Like sizes keep it from being lost in
    // either.
    const double size = Vector::Map(&weights[span.first], span.size()).sum();
    const double own = scaled.back() = size / sites_->precision[cell_in(period)];
    const double of_sum = filter.inverse_form(span.first, scaled);
    BaselineMoments& found = moments[period];
    found = {size > 0
                 ? (of_baseline + own * own * filter.inverse_diagonal(period) - of_sum) / (2 * size)
                 : 0,
             plain - of_baseline};
    for (const Probes& probes : probes_) {
      Lane sum = Lane::Zero();
      for (int at = span.first; at < span.end; ++at)
        sum += static_cast<float>(weights[at]) * probes.passed[cell_in(at)];
      found.covariance +=
          (sum * probes.passed[cell_in(period)]).mean() / static_cast<double>(probes_.size());
      found.variance += sum.square().mean() / static_cast<double>(probes_.size());
    }
  }
}

}  // namespace gsom::posterior
