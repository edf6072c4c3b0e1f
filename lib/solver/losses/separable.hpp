#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>

#include "solver/losses/smooth.hpp"
#include "solver/tuning.hpp"

namespace gsom {

struct Term {
  double value = 0;
  double slope = 0;
  double curvature = 0;
};

/// Several terms. Worked out together, they use vector instructions, and none waits for another.
struct Terms {
  static constexpr int most = 64;
  using Values = Eigen::Array<double, Eigen::Dynamic, 1, Eigen::ColMajor, most, 1>;
  Values value, slope, curvature;

  void resize(Eigen::Index size) {
    for (Values* values : {&value, &slope, &curvature}) values->resize(size);
  }
  void set(Eigen::Index at, const Term& term) {
    value[at] = term.value;
    slope[at] = term.slope;
    curvature[at] = term.curvature;
  }
};

/// Runs task(members, first) on the unknowns from `first` to `last`, Terms::most at a time.
template <class Task>
void for_batches(int first, int last, Task task) {
  std::array<int, Terms::most> members;
  for (; first < last; first += Terms::most) {
    const auto batch = std::span(members).first(std::min(Terms::most, last - first));
    std::iota(batch.begin(), batch.end(), first);
    task(std::span<const int>(batch), first);
  }
}

/// A sum of one term for each unknown.
class Separable : public Smooth {
 public:
  virtual Term term(int i, double x) const = 0;
  /// term() for each of up to Terms::most unknowns, at its own entry of x.
  virtual void terms(std::span<const int> members, const Terms::Values& x, Terms& result) const;
  /// False where the term is zero everywhere.
  virtual bool observed(int i) const = 0;
  /// −1 or +1 if the term falls for ever in that direction, as for a count of zero; else 0.
  virtual int falling_direction(int /*i*/) const { return 0; }
  /// The fastest that the curvature grows, relative to itself: M in |f‴| ≤ M·f″. It bounds the
  /// conjugate, and so the duality gap. Negative where no such bound is known.
  virtual double curvature_growth() const = 0;

  /// The t in [low, high] nearest to Σ f′(t) + pull = 0 over `members`.
  virtual double common_value(std::span<const int> members, double pull, double low,
                              double high) const;
  /// Sets result[i] to f′(t) for each member i.
  virtual void slopes(std::span<const int> members, double t, double* result) const;

  int size() const override { return static_cast<int>(start_.size()); }
  Vector start() const override { return start_; }
  double start_of(int i) const { return start_[i]; }
  LossScale scale() const override { return scale_; }
  void evaluate(const Vector& x, Evaluation& result) const override;
  LossGap gap(const Vector& x, const Evaluation& at, const Vector& residual) const override;
  double trusted_share(const Vector& x, const Vector& step) const override;
  bool falls_for_ever(const Vector& direction) const override;

 protected:
  /// common_value(), by Newton's method from a guess.
  double common_value_from(double guess, std::span<const int> members, double pull, double low,
                           double high) const;
  /// For the constructor to call last. `start` is each term's minimum, or a point near it.
  void set_start(Vector start, double x_scale);
  /// The same, for a loss that knows its typical curvature there.
  void set_start(Vector start, double x_scale, double curvature);

 private:
  Vector start_;
  LossScale scale_;
};

/// The root of a rising function in [low, high], or the nearer end. `at` returns its value as a
/// Term's slope, and its derivative as the curvature. Steps start no longer than `reach`.
template <class Function>
double rising_root(Function at, double t, double low, double high, double reach) {
  t = std::clamp(t, low, high);
  bool low_tried = false, high_tried = false;
  for (int round = 0; round < tuning::losses::root_rounds; ++round) {
    const Term here = at(t);
    if (here.slope == 0) break;
    (here.slope < 0 ? low : high) = t;
    (here.slope < 0 ? low_tried : high_tried) = true;
    double step = -here.slope / here.curvature;
    if (std::abs(step) < tuning::losses::last_root_step * reach || t + step == t)
      return std::clamp(t + step, low, high);
    if (!(std::abs(step) <= reach)) {
      step = here.slope < 0 ? reach : -reach;
      if (reach < tuning::losses::longest_root_step) reach *= 2;
    }
    double next = std::clamp(t + step, low, high);
    if ((next == low && low_tried) || (next == high && high_tried)) next = (low + high) / 2;
    if (next == t) break;
    t = next;
  }
  return t;
}

}  // namespace gsom
