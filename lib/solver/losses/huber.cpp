#include <utility>

#include "base/settings.hpp"
#include "solver/losses/gaussian.hpp"

namespace gsom {
namespace {

/// A parabola for each unknown, given by its term at a point.
class Parabolas final : public Separable {
 public:
  Parabolas(Vector origin, std::vector<Term> terms, const LossScale& scale)
      : terms_(std::move(terms)) {
    set_start(std::move(origin), scale.x, scale.curvature);
  }

  Term term(int i, double x) const override {
    const auto [value, slope, curvature] = terms_[i];
    const double away = x - start_of(i);
    return {value + away * (slope + curvature * away / 2), slope + curvature * away, curvature};
  }
  bool observed(int i) const override { return terms_[i].curvature > 0; }
  double curvature_growth() const override { return 0; }
  bool constant_hessian() const override { return true; }

 private:
  std::vector<Term> terms_;
};

class Huber final : public Separable {
 public:
  Huber(const Vector& y, double threshold, const Vector& weights)
      : data_(y, weights), threshold_(threshold) {
    check_range("scale", Range::positive, threshold);
    // The curvature of the parabola that has the loss's slope at a typical distance.
    const LossScale gaussian = data_.scale();
    set_start(data_.start(), gaussian.x,
              gaussian.curvature * std::min(1.0, threshold / gaussian.x));
    for (int i = 0; i < size(); ++i) {
      least_ = std::min(least_, start_of(i));
      most_ = std::max(most_, start_of(i));
    }
  }

  Term term(int i, double x) const override {
    const double away = x - start_of(i), within = std::clamp(away, -threshold_, threshold_);
    return {weight(i) * within * (away - within / 2), weight(i) * within,
            away == within ? weight(i) : 0};
  }
  bool observed(int i) const override { return data_.observed(i); }
  double curvature_growth() const override { return 0; }
  bool needs_models() const override { return true; }

  /// Newton's method cannot cross the flat parts, so the search is bracketed. No value of a
  /// solution lies beyond both the data and zero.
  double common_value(std::span<const int> members, double pull, double low,
                      double high) const override {
    const auto total = [&](double t) {
      Term sum{0, pull, 0};
      for (const int i : members) {
        const Term one = term(i, t);
        sum.slope += one.slope;
        sum.curvature += one.curvature;
      }
      return sum;
    };
    double below = std::clamp(least_, low, high), above = std::clamp(most_, low, high);
    double t = std::clamp(data_.common_value(members, 0, low, high), below, above);
    for (int round = 0; round < tuning::losses::root_rounds; ++round) {
      const Term here = total(t);
      if (here.slope == 0) break;
      (here.slope < 0 ? below : above) = t;
      double next = t - here.slope / here.curvature;
      if (next == t) break;
      if (!(next > below && next < above)) next = (below + above) / 2;
      if (next == t) break;
      t = next;
    }
    return t;
  }

  /// With full damping this is the model of reweighted least squares, which lies above the loss.
  std::unique_ptr<Smooth> model_at(const Vector& x, double damping) const override {
    std::vector<Term> terms(size());
    for (int i = 0; i < size(); ++i) {
      terms[i] = term(i, x[i]);
      if (const double away = std::abs(x[i] - start_of(i)); away > threshold_)
        terms[i].curvature = damping * weight(i) * threshold_ / away;
    }
    return std::make_unique<Parabolas>(x, std::move(terms), scale());
  }

  /// The conjugate is θ·y + θ²/(2w) at θ = f′ − r, and is infinite where |θ| is above w·threshold.
  LossGap gap(const Vector& x, const Evaluation& at, const Vector& residual) const override {
    LossGap result;
    for (int i = 0; i < size(); ++i) {
      const double steepest = weight(i) * threshold_, away = std::abs(x[i] - start_of(i));
      const double excess = std::max(0.0, std::abs(at.gradient[i] - residual[i]) - steepest);
      const double r = std::max(0.0, std::abs(residual[i]) - excess);
      if (r > 0) result.bounded += r * (r / (2 * weight(i)) + std::max(0.0, away - threshold_));
      result.estimated += excess * std::max(scale().x, observed(i) ? away : 0);
      result.dual = result.dual && excess <= tuning::losses::slope_rounding * steepest;
    }
    return result;
  }

 private:
  double weight(int i) const { return data_.term(i, 0).curvature; }

  Gaussian data_;
  double threshold_;
  double least_ = 0, most_ = 0;
};

}  // namespace

std::unique_ptr<Loss> huber_loss(const Vector& y, double scale, const Vector& weights) {
  return std::make_unique<Huber>(y, scale, weights);
}

}  // namespace gsom
