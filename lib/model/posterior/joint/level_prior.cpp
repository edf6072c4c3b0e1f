#include "model/posterior/joint/level_prior.hpp"

namespace gsom::posterior {

LevelPrior::LevelPrior(const Axis& axis, Vector course)
    : axis_(axis),
      course_(std::move(course)),
      together_{std::pow(tuning::level::first_step, 2), Vector::Ones(axis.periods())},
      apart_{std::pow(tuning::level::first_departure, 2), Vector::Ones(axis.periods())},
      freedom_(axis.size()) {}

std::pair<double, double> LevelPrior::step_precisions(int period) const {
  const auto precision = [&](const Steps& steps) {
    return 1 / (steps.usual * steps.own_share[period] * axis_.step(period));
  };
  return {precision(together_) / axis_.strata(), precision(apart_)};
}

DenseMatrix LevelPrior::scaled(const DenseMatrix& values, double along, double across) {
  const DenseMatrix mean = values.colwise().mean().replicate(values.rows(), 1);
  return along * mean + across * (values - mean);
}

DenseMatrix LevelPrior::steps_of(const DenseMatrix& levels, int period) const {
  const int strata = axis_.strata(), first = period * strata;
  return levels.middleRows(first, strata) - levels.middleRows(first - strata, strata);
}

/// Each level has this precision about 0, which is nothing beside a period's data.
double LevelPrior::mean_precision() const {
  return 1 / (tuning::prior::level * tuning::prior::level * axis_.periods());
}

DenseMatrix LevelPrior::precision() const {
  const int strata = axis_.strata();
  DenseMatrix matrix = mean_precision() * DenseMatrix::Identity(axis_.size(), axis_.size());
  for (int period = 1; period < axis_.periods(); ++period) {
    const auto [along, across] = step_precisions(period);
    const DenseMatrix of_step = scaled(DenseMatrix::Identity(strata, strata), along, across);
    const int now = period * strata, before = now - strata;
    for (const int row : {before, now}) {
      for (const int column : {before, now})
        matrix.block(row, column, strata, strata) += (row == column ? 1.0 : -1.0) * of_step;
    }
  }
  return matrix;
}

DenseMatrix LevelPrior::pulls(const RandomLanes& random, const Lane& noisy) const {
  const int strata = axis_.strata();
  const Eigen::Array<double, 1, lanes> doubt = noisy.cast<double>();
  DenseMatrix found(axis_.size(), lanes), of_steps(axis_.size(), lanes);
  for (int place = 0; place < axis_.size(); ++place) {
    const auto noise = [&](int index) { return random(index).cast<double>().transpose().eval(); };
    found.row(place) = std::sqrt(mean_precision()) * (doubt * noise(2 * place));
    of_steps.row(place) = doubt * noise(2 * place + 1);
  }
  const DenseMatrix course = course_.lazyProduct((1 - doubt).matrix());
  for (int period = 1; period < axis_.periods(); ++period) {
    const auto [along, across] = step_precisions(period);
    const int now = period * strata;
    const DenseMatrix on_step =
        scaled(of_steps.middleRows(now, strata), std::sqrt(along), std::sqrt(across)) -
        scaled(steps_of(course, period), along, across);
    found.middleRows(now, strata) += on_step;
    found.middleRows(now - strata, strata) -= on_step;
  }
  return found;
}

double LevelPrior::Steps::learn(const std::vector<Pull>& pulls) {
  using namespace tuning::level;
  Pull all;
  for (int period = 1; period < own_share.size(); ++period) {
    const Pull step = pulls[period];
    all += step;
    // Student's law is a normal one whose variance varies. This is that variance's best value.
    own_share[period] = (tail_freedom + step.up * own_share[period]) / (tail_freedom + step.down);
  }
  const double ratio = (all.up + off_zero) / (all.down + std::sqrt(usual) / usual_step);
  usual *= std::clamp(ratio, 1 / tuning::joint::longest_ratio, tuning::joint::longest_ratio);
  return all.down;
}

void LevelPrior::learn(const Vector& levels, const DenseMatrix& root) {
  const DenseMatrix walk = levels + course_;
  std::vector<Pull> together(axis_.periods()), apart(axis_.periods());
  for (int period = 1; period < axis_.periods(); ++period) {
    const DenseMatrix step = steps_of(walk, period), doubt = steps_of(root, period);
    const auto pull = [&](double along, double across, int dimensions) {
      const auto size = [&](const DenseMatrix& values) {
        return scaled(values, std::sqrt(along), std::sqrt(across)).squaredNorm();
      };
      return Pull{size(step), std::max(0.0, dimensions - size(doubt))};
    };
    const auto [along, across] = step_precisions(period);
    together[period] = pull(along, 0, 1);
    apart[period] = pull(0, across, axis_.strata() - 1);
  }
  freedom_ = axis_.strata() + together_.learn(together) + apart_.learn(apart);
}

}  // namespace gsom::posterior
