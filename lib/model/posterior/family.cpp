#include "model/posterior/family.hpp"

#include "solver/losses/counts.hpp"

namespace gsom::posterior {
namespace {

class CountFamily : public Family {
 public:
  bool counts() const override { return true; }
  double compared(double response) const override { return std::log(response); }
  double uncompared(double value) const override { return std::exp(value); }
  Normal law_with_mean(double mean, double variance) const override {
    return {mean - variance / 2, variance};
  }

 protected:
  static constexpr const char* flat = "the areas differ no more than chance would make them";
};

class PoissonFamily final : public CountFamily {
 public:
  Words words() const override { return {"rate", "a risk", "a risk", flat}; }
  double response(double predictor) const override { return std::exp(predictor); }
  double link(double response) const override { return std::log(response); }
  double variance(double response) const override { return response; }
  double compared_at(double predictor) const override { return predictor; }
  void take_out(const Vector& offset, Observations& data) const override {
    data.size.array() *= offset.array().exp();
  }
  double squared_pulls(double value, double, double) const override { return value; }
};

class BinomialFamily final : public CountFamily {
 public:
  Words words() const override { return {"rate", "a risk", "an odds", flat}; }
  double response(double predictor) const override { return logistic(predictor); }
  double link(double response) const override {
    return response >= 1 ? HUGE_VAL : std::log(response / (1 - response));
  }
  double variance(double response) const override { return response * (1 - response); }
  double compared_at(double predictor) const override {
    return std::min(predictor, 0.0) - std::log1p(std::exp(-std::abs(predictor)));
  }
  void take_out(const Vector& offset, Observations& data) const override { data.offset += offset; }
  double squared_pulls(double value, double size, double response) const override {
    return value * (1 - response) * (1 - response) + (size - value) * response * response;
  }
  double response_for_events(double events) const override { return -std::expm1(-events); }
  /// A probability that rounds to 1 would have no log odds.
  double highest_response() const override { return std::nextafter(1.0, 0.0); }
};

class GaussianFamily final : public Family {
 public:
  bool counts() const override { return false; }
  Words words() const override {
    return {"mean", "a value", "", "neighbours are no more alike than other areas"};
  }
  double response(double predictor) const override { return predictor; }
  double link(double response) const override { return response; }
  double variance(double) const override { return 1; }
  double compared(double response) const override { return response; }
  double uncompared(double value) const override { return value; }
  Normal law_with_mean(double mean, double variance) const override { return {mean, variance}; }
  double compared_at(double predictor) const override { return predictor; }
  void take_out(const Vector& offset, Observations& data) const override { data.value -= offset; }
  double squared_pulls(double, double size, double) const override { return size; }
};

}  // namespace

const Family& Family::of(LossKind loss) {
  static const PoissonFamily poisson;
  static const BinomialFamily binomial;
  static const GaussianFamily gaussian;
  if (loss == LossKind::poisson) return poisson;
  if (loss == LossKind::binomial) return binomial;
  return gaussian;
}

Likelihood::Likelihood(const Observations& data)
    : family_(&Family::of(data.loss)),
      offset_(data.offset.size() > 0 ? data.offset : Vector::Zero(data.cells())),
      loss_(data.make_loss()) {
  // Above this, the written-out form would lose digits that the loss's own keeps.
  constexpr double largest_plain_count = 1e9;
  plain_ = data.size.array() > 0 && data.upper.array().isNaN() &&
           data.value.array() < largest_plain_count;
  if (data.loss != LossKind::poisson) plain_.setConstant(false);
}

}  // namespace gsom::posterior
