#include "model/posterior/joint/level_prior.hpp"

#include "model/posterior/laws/tilts.hpp"

namespace gsom::posterior {

LevelPrior::LevelPrior(const Axis& axis, Vector course)
    : axis_(axis),
      course_(std::move(course)),
      usual_variance_(tuning::level::first_step * tuning::level::first_step),
      own_share_(Vector::Ones(axis.size())),
      freedom_(axis.size()) {}

double LevelPrior::step_precision(int period) const {
  return 1 / (usual_variance_ * own_share_[period] * axis_.step(period));
}

/// Each level has this precision about 0, which is nothing beside a period's data.
double LevelPrior::mean_precision() const {
  return 1 / (tuning::prior::level * tuning::prior::level * axis_.size());
}

DenseMatrix LevelPrior::precision() const {
  DenseMatrix matrix = mean_precision() * DenseMatrix::Identity(axis_.size(), axis_.size());
  for (int period = 1; period < axis_.size(); ++period)
    matrix.block<2, 2>(period - 1, period - 1) +=
        step_precision(period) * Eigen::Matrix2d{{1, -1}, {-1, 1}};
  return matrix;
}

DenseMatrix LevelPrior::pulls(const RandomLanes& random, const Lane& noisy) const {
  using Row = Eigen::Array<double, 1, lanes>;
  const Row doubt = noisy.cast<double>();
  const auto noise = [&](int index) -> Row {
    return doubt * random(index).cast<double>().transpose();
  };
  DenseMatrix found(axis_.size(), lanes);
  for (int period = 0; period < axis_.size(); ++period) {
    found.row(period) = std::sqrt(mean_precision()) * noise(2 * period);
    if (period == 0) continue;
    const double precision = step_precision(period);
    const Row on_step = std::sqrt(precision) * noise(2 * period + 1) -
                        precision * (course_[period] - course_[period - 1]) * (1 - doubt);
    found.row(period) += on_step.matrix();
    found.row(period - 1) -= on_step.matrix();
  }
  return found;
}

void LevelPrior::learn(const Vector& levels, const DenseMatrix& root) {
  using namespace tuning::level;
  if (!axis_.ordered()) return;
  const Vector walk = levels + course_;
  Pull usual;
  for (int period = 1; period < axis_.size(); ++period) {
    const double precision = step_precision(period);
    const Pull step{
        precision * std::pow(walk[period] - walk[period - 1], 2),
        std::max(0.0, 1 - precision * (root.row(period) - root.row(period - 1)).squaredNorm())};
    usual += step;
    // Student's law is a normal one whose variance varies. This is that variance's best value.
    own_share_[period] = (tail_freedom + step.up * own_share_[period]) / (tail_freedom + step.down);
  }
  freedom_ = 1 + usual.down;
  const double ratio =
      (usual.up + off_zero) / (usual.down + std::sqrt(usual_variance_) / usual_step);
  usual_variance_ *=
      std::clamp(ratio, 1 / tuning::joint::longest_ratio, tuning::joint::longest_ratio);
}

}  // namespace gsom::posterior
