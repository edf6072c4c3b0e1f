#pragma once

#include "model/forecast/filter_bank.hpp"

namespace gsom::forecasting {

/// How the whole map's count will be shared among the areas, at one horizon: a negative binomial
/// regression on the features, with a free intercept for each period. What earlier periods said is
/// kept as a normal law on the slopes, so a period is learnt from once and never visited again.
class ShareRegression {
 public:
  /// They add up to 1.
  Array shares(const Features& features) const;

  /// `cases` followed those features, with the sizes of their negative binomial laws. NaN in
  /// `cases` is missing.
  void learn(const Features& features, const Array& cases, const Array& sizes);

 private:
  Array log_shares(const Features& features) const;

  Vector slopes_ = Vector::Zero(Features::columns);
  DenseMatrix precision_ =
      tuning::slope_precision * DenseMatrix::Identity(Features::columns, Features::columns);
};

}  // namespace gsom::forecasting
