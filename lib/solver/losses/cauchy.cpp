#include "base/settings.hpp"
#include "solver/losses/gaussian.hpp"

namespace gsom {
namespace {

class Cauchy final : public Separable {
 public:
  Cauchy(const Vector& y, double scale) : data_(y, {}), scale_(scale) {
    check_range("scale", Range::positive, scale);
    for (int i = 0; i < y.size(); ++i) least_ += observed(i) ? std::log(scale) : 0;
    set_start(data_.start(), std::sqrt(scale));
  }

  Term term(int i, double x) const override {
    if (!observed(i)) return {};
    const double r = x - start_of(i), sum = scale_ + r * r;
    return {std::log(sum), 2 * r / sum, 2 * (scale_ - r * r) / (sum * sum)};
  }
  bool observed(int i) const override { return data_.observed(i); }
  double curvature_growth() const override { return 0; }
  bool convex() const override { return false; }
  bool needs_models() const override { return true; }
  double least_value() const override { return least_; }

  /// The logarithm lies below its tangent, so this model lies above the loss.
  std::unique_ptr<Smooth> model_at(const Vector& x, double /*damping*/) const override {
    Vector weights(size());
    for (int i = 0; i < size(); ++i) {
      const double r = x[i] - start_of(i);
      weights[i] = observed(i) ? 2 / (scale_ + r * r) : 0;
    }
    return std::make_unique<Gaussian>(start(), weights, data_.scale().x);
  }

  /// The squared subgradient, in the norm of the largest curvature that the loss has.
  LossGap gap(const Vector& /*x*/, const Evaluation& /*at*/,
              const Vector& residual) const override {
    return {residual.squaredNorm() * scale_ / 4, 0, false};
  }

 private:
  Gaussian data_;
  double scale_;
  double least_ = 0;
};

}  // namespace

std::unique_ptr<Loss> cauchy_loss(const Vector& y, double scale) {
  return std::make_unique<Cauchy>(y, scale);
}

}  // namespace gsom
