#pragma once

#include "solver/losses/separable.hpp"

namespace gsom {

/// Counts and what they are out of. NaN in `count` or `size`, or a size of 0, is missing.
struct Counts {
  Vector count;
  /// Empty; or NaN, except where the count is only known to lie in [count, upper].
  Vector upper;
  Vector size;  ///< The expected count, or the number of trials.
};

/// What the Poisson and binomial losses share.
class CountLoss : public Separable {
 public:
  bool observed(int i) const override { return data_.size[i] > 0; }
  double curvature_growth() const override { return intervals_ ? -1 : 1; }
  bool has_intervals() const { return intervals_; }

 protected:
  explicit CountLoss(Counts data);
  const Counts& data() const { return data_; }
  bool interval(int i) const { return data_.upper[i] > data_.count[i]; }
  /// The count, or a likely one in its interval.
  double likely_count(int i) const;

 private:
  Counts data_;
  bool intervals_ = false;
};

class Poisson final : public CountLoss {
 public:
  explicit Poisson(Counts counts);
  Term term(int i, double x) const override;
  void terms(std::span<const int> members, const Terms::Values& x, Terms& result) const override;
  int falling_direction(int i) const override;
  double common_value(std::span<const int> members, double pull, double low,
                      double high) const override;
  void slopes(std::span<const int> members, double t, double* result) const override;
};

class Binomial final : public CountLoss {
 public:
  /// The log odds are x + offset. No offsets means that each is 0.
  Binomial(Counts counts, Vector offsets);
  Term term(int i, double x) const override;
  void terms(std::span<const int> members, const Terms::Values& x, Terms& result) const override;
  int falling_direction(int i) const override;

 private:
  Vector offsets_;
};

inline double logistic(double x) { return 1 / (1 + std::exp(-x)); }

}  // namespace gsom
