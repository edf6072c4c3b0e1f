#pragma once

#include <memory>

#include "gsom/estimate.hpp"
#include "model/observations/observations.hpp"
#include "model/posterior/laws/normal.hpp"

namespace gsom::posterior {

/// All that the estimate needs to know of a loss, beyond the loss's own terms.
///
/// The model is linear in a *predictor* η. The *response* is what that stands for: a risk, a
/// probability or a value. Responses are *compared* on a scale where a change is a difference,
/// which is the logarithm for counts.
class Family {
 public:
  /// For sentences about a result.
  struct Words {
    const char* quantity;   ///< What an interval is for, such as "rate".
    const char* threshold;  ///< What a threshold is, such as "a risk".
    const char* ratio;      ///< What a slope's exponential is a ratio of; empty if it is not one.
    const char* flat;       ///< What it means that the data show no pattern.
  };

  /// Not for the Cauchy loss.
  static const Family& of(LossKind loss);
  virtual ~Family() = default;

  /// The variance of counts follows from their mean. That of other values has to be learnt.
  virtual bool counts() const = 0;
  virtual Words words() const = 0;

  virtual double response(double predictor) const = 0;
  virtual double link(double response) const = 0;
  /// The response's slope in the predictor, which is also the variance of one trial.
  virtual double variance(double response) const = 0;

  virtual double compared(double response) const = 0;
  virtual double uncompared(double value) const = 0;
  /// compared(response(predictor)), without the round trip.
  virtual double compared_at(double predictor) const = 0;

  /// The normal law on that scale with this variance, under which the mean response is the one that
  /// compares as `mean`.
  virtual Normal law_with_mean(double mean, double variance) const = 0;

  /// Changes the data into those for which η is less by `offset`.
  virtual void take_out(const Vector& offset, Observations& data) const = 0;
  /// The sum, over the cases or trials that make up a value, of each one's squared pull on η. A fit
  /// flatters itself on a value by this times the rate at which its η follows the value.
  virtual double squared_pulls(double value, double size, double response) const = 0;
  /// The response that gives this expected number of events for each unit of size.
  virtual double response_for_events(double events) const { return events; }
  virtual double highest_response() const { return HUGE_VAL; }
};

/// A finished estimate always names its loss.
inline LossKind loss_of(const Estimate& estimate) {
  return estimate.model.loss.value_or(LossKind::gaussian);
}
inline const Family& family_of(const Estimate& estimate) { return Family::of(loss_of(estimate)); }

/// Data, as a function of each cell's predictor.
class Likelihood {
 public:
  explicit Likelihood(const Observations& data);

  int areas() const { return loss_->size(); }
  bool observed(int cell) const { return loss_->observed(cell); }
  /// Whether the cell has a Poisson count that is known exactly.
  bool is_plain_count(int cell) const { return plain_[cell]; }
  const Separable& loss() const { return *loss_; }
  const Family& family() const { return *family_; }

  // As Family's, but with the cell's offset.
  double response(int cell, double predictor) const {
    return family_->response(predictor + offset_[cell]);
  }
  double predictor(int cell, double response) const {
    return family_->link(response) - offset_[cell];
  }
  double compared_at(int cell, double predictor) const {
    return family_->compared_at(predictor + offset_[cell]);
  }

 private:
  const Family* family_;
  Vector offset_;
  std::shared_ptr<const Separable> loss_;
  Eigen::Array<bool, Eigen::Dynamic, 1> plain_;
};

}  // namespace gsom::posterior
