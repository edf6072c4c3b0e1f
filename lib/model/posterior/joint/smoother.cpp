// With u = basis·x in each area and the levels = basis·γ, the system is
//
//   Q·xₖ/strengthₖ + cₖ = pulls on xₖ        Σ c + level_prior·γ = pulls on γ,
//
// where c = basisᵀ·H·basis·(x + γ) in each area, H is that area's filter, and Σ runs over the
// areas.
#include "model/posterior/joint/smoother.hpp"

#include <utility>

#include "model/posterior/outcome.hpp"

namespace gsom::posterior {
namespace {

/// A lane with nothing to solve stays at zero.
WideLane ratio_or_zero(const WideLane& top, const WideLane& bottom) {
  return (bottom > 0).select(top / bottom, 0);
}

}  // namespace

Smoother::Smoother(const MapPrecision& map, const AreaFilters& own, Modes modes,
                   const DenseMatrix& level_precision, Workspace& work)
    : map_(map),
      own_(own),
      modes_(std::move(modes)),
      work_(work),
      areas_(map.areas()),
      periods_(static_cast<int>(modes_.strength.size())),
      to_time_(narrowed(modes_.basis.transpose())),
      pulls_to_modes_(to_time_.transpose()),
      level_prior_(
          dense::product(modes_.basis.transpose(), dense::product(level_precision, modes_.basis))) {
  DenseMatrix level_posterior = level_prior_;
  for (int mode = 0; mode < periods_; ++mode) {
    const Modes::Band& band = modes_.band_of(mode);
    level_posterior(mode, mode) +=
        std::lerp(band.data.sum(), band.level_information, 1 / modes_.stiffness[mode]);
  }
  dense::Root root;
  if (!dense::root_of(level_posterior, root)) refuse_breakdown();
  level_inverse_root_ = std::move(root.inverse);
  for (Field* field : {&work.solution, &work.residual, &work.direction, &work.image})
    field->resize(std::size_t{1} * areas_ * periods_, Lane::Zero());
}

DenseMatrix Smoother::level_root() const {
  return dense::product_transposed(modes_.basis, level_inverse_root_);
}

/// result = c for x and γ, less the `pulls` of the values if there are any. Each block of areas
/// goes to time and back while it is in the cache.
void Smoother::weigh(const Field& smooth, const Levels& levels, const Field* pulls,
                     Field& result) const {
  Field of_levels(periods_);
  for (int mode = 0; mode < periods_; ++mode) of_levels[mode] = levels.row(mode).cast<float>();
  for_area_blocks(areas_, [&](int first, int last) {
    const int count = last - first;
    Field in_modes(std::size_t{1} * count * periods_), in_time(in_modes.size());
    for (int mode = 0; mode < periods_; ++mode) {
      for (int area = 0; area < count; ++area)
        in_modes[mode * count + area] = smooth[mode * areas_ + first + area] + of_levels[mode];
    }
    transform(in_modes.data(), count, count, to_time_, in_time.data(), count);
    for (int area = 0; area < count; ++area) own_.weigh(first + area, &in_time[area], count);
    for (int period = 0; period < periods_ && pulls != nullptr; ++period) {
      for (int area = 0; area < count; ++area)
        in_time[period * count + area] -= (*pulls)[period * areas_ + first + area];
    }
    transform(in_time.data(), count, count, pulls_to_modes_, &result[first], areas_);
  });
}

void Smoother::start(const Pulls& pulls, const Smoothed& found) {
  if (found.smooth.empty()) {
    std::ranges::fill(work_.solution, Lane::Zero());
    level_.setZero(periods_, lanes);
  } else {
    transform(found.smooth, narrowed(modes_.dual), work_.solution);
    level_ = dense::product(modes_.dual.transpose(), found.levels);
  }
  // Turned like this, the same noise gives a solution that changes smoothly with the modes.
  if (pulls.of_map != nullptr)
    transform(*pulls.of_map,
              narrowed(modes_.turn * modes_.strength.cwiseSqrt().cwiseInverse().asDiagonal()),
              work_.of_map);

  weigh(work_.solution, level_, &pulls.of_values, work_.residual);
  level_residual_ = dense::product(modes_.basis.transpose(), pulls.of_levels) -
                    dense::product(level_prior_, level_.matrix());
  for_periods(periods_, areas_, [&](int mode, std::ptrdiff_t first) {
    Lane* residual = &work_.residual[first];
    level_residual_.row(mode) -= sum_over_areas(areas_, [&](int area) { return residual[area]; });
    const auto prior = static_cast<float>(1 / modes_.strength[mode]);
    for (int area = 0; area < areas_; ++area) {
      residual[area] = -residual[area] - prior * map_.times(&work_.solution[first], area);
      if (pulls.of_map != nullptr) residual[area] += work_.of_map[first + area];
    }
  });
  std::ranges::fill(work_.direction, Lane::Zero());
  level_direction_.setZero(periods_, lanes);
  level_image_.setZero(periods_, lanes);
}

/// Takes a step along the direction, and then solves each mode's own map for the new residual, and
/// the levels for what those leave. The results replace the images. Returns the residual's squared
/// size by that measure.
WideLane Smoother::precondition(const WideLane& step) {
  level_ += level_direction_.rowwise() * step.transpose();
  level_residual_ -= level_image_.rowwise() * step.transpose();
  Levels sizes(periods_, lanes), left = level_residual_;
  const Lane length = step.cast<float>();
  const bool moves = !step.isZero(0);
  for_periods(periods_, areas_, [&](int mode, std::ptrdiff_t first) {
    Lane *residual = &work_.residual[first], *image = &work_.image[first];
    for (int area = 0; area < areas_ && moves; ++area) {
      work_.solution[first + area] += length * work_.direction[first + area];
      residual[area] -= length * image[area];
    }
    const Modes::Band& band = modes_.band_of(mode);
    map_.solve(band.factor, residual, image);
    const double give = 1 / modes_.stiffness[mode];
    sizes.row(mode) = give * sum_over_areas(areas_, [&](int area) -> Lane {
                        return residual[area] * image[area];
                      });
    left.row(mode) -= give * sum_over_areas(areas_, [&](int area) -> Lane {
                        return band.follows[area] * residual[area];
                      });
  });
  const DenseMatrix half = dense::product(level_inverse_root_, left.matrix());
  level_image_ = dense::product(half.transpose(), level_inverse_root_).transpose();
  return sizes.colwise().sum() + half.array().square().colwise().sum();
}

void Smoother::turn_direction(const WideLane& keep) {
  level_direction_ = level_image_ + level_direction_.rowwise() * keep.transpose();
  const Lane kept = keep.cast<float>();
  for_periods(periods_, areas_, [&](int mode, std::ptrdiff_t first) {
    const Eigen::VectorXf& follows = modes_.band_of(mode).follows;
    const auto give = static_cast<float>(1 / modes_.stiffness[mode]);
    const Lane level = level_image_.row(mode).cast<float>();
    for (int area = 0; area < areas_; ++area) {
      Lane& direction = work_.direction[first + area];
      direction = give * (work_.image[first + area] - follows[area] * level) + kept * direction;
    }
  });
}

/// Sets the images to the system's matrix times the directions, and returns the curvature there.
WideLane Smoother::apply() {
  weigh(work_.direction, level_direction_, nullptr, work_.image);
  level_image_ = dense::product(level_prior_, level_direction_.matrix());
  Levels curvatures(periods_, lanes);
  for_periods(periods_, areas_, [&](int mode, std::ptrdiff_t first) {
    const Lane* direction = &work_.direction[first];
    Lane* image = &work_.image[first];
    level_image_.row(mode) += sum_over_areas(areas_, [&](int area) { return image[area]; });
    const auto prior = static_cast<float>(1 / modes_.strength[mode]);
    curvatures.row(mode) = sum_over_areas(areas_, [&](int area) -> Lane {
      image[area] += prior * map_.times(direction, area);
      return direction[area] * image[area];
    });
  });
  return (curvatures + level_direction_ * level_image_).colwise().sum();
}

/// At the solution, the scores are both what the data leave unexplained and what the prior holds
/// against. They differ by the residual, and in each mode the stiffer side is the less accurate.
void Smoother::find_scores(const Pulls& pulls, Field& scores) {
  for_periods(periods_, areas_, [&](int mode, std::ptrdiff_t first) {
    const auto prior = static_cast<float>(1 / modes_.strength[mode]);
    const auto by_data = static_cast<float>(1 / (1 + modes_.strength[mode]));
    for (int area = 0; area < areas_; ++area) {
      Lane& score = work_.image[first + area];
      score =
          prior * map_.times(&work_.solution[first], area) + by_data * work_.residual[first + area];
      if (pulls.of_map != nullptr) score -= work_.of_map[first + area];
    }
  });
  transform(work_.image, narrowed(modes_.dual.transpose()), scores);
}

void Smoother::solve(const Pulls& pulls, const WideLane& tolerance, Smoothed& found,
                     Field* scores) {
  start(pulls, found);
  const WideLane small_enough = tolerance.square() * areas_ * periods_;
  WideLane size = precondition(WideLane::Zero()), keep = WideLane::Zero();
  for (int iteration = 1;; ++iteration) {
    turn_direction(keep);
    const WideLane last = std::exchange(size, precondition(ratio_or_zero(size, apply())));
    if (!size.allFinite()) refuse_breakdown();
    if ((size <= small_enough).all()) break;
    if (iteration == tuning::joint::most_iterations) {
      accurate_ = false;
      break;
    }
    keep = ratio_or_zero(size, last);
  }
  transform(work_.solution, to_time_, found.smooth);
  found.levels = dense::product(modes_.basis, level_.matrix());
  if (scores != nullptr) find_scores(pulls, *scores);
}

}  // namespace gsom::posterior
