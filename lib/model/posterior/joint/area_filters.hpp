#pragma once

#include <span>
#include <vector>

#include "model/posterior/joint/axis.hpp"
#include "model/posterior/laws/lanes.hpp"

namespace gsom::posterior {

/// The Kalman filter of one area, whose values are a course in time plus noise of a known variance
/// in each period. In other words, the factors L·D·Lᵀ of their covariance K. It leaves out what the
/// strata keep through the periods, which AreaFilters adds.
class KalmanFilter {
 public:
  struct Step {
    State gain;            ///< How the states follow a surprise in this period.
    double precision = 0;  ///< Of that surprise: 1/D.
  };

  explicit KalmanFilter(const Kernels& kernels) : kernels_(kernels), steps_(kernels.periods()) {}

  /// For the course own + share·smooth. `precisions` are the noise's in each period, `stride`
  /// apart.
  void factor(const Course& own, const Course& smooth, double share, const double* precisions,
              std::ptrdiff_t stride);
  const Step& step(int period) const { return steps_[period]; }

  /// Works out what the periods after each one say of its states, for the two functions below.
  void look_back();
  double inverse_diagonal(int period) const { return inverse_diagonal_[period]; }
  /// vᵀK⁻¹v, where v is `values` from period `first` on, and 0 elsewhere.
  double inverse_form(int first, std::span<const double> values) const;

 private:
  const Kernels& kernels_;
  std::vector<Step> steps_;
  std::vector<StateMatrix> later_;
  std::vector<double> inverse_diagonal_;
};

/// A root of Course::of_strata(), or of a sum of such.
DenseMatrix root_of_strata(DenseMatrix covariance);

/// The filters of all the areas, kept in brief and applied to a lane at a time.
class AreaFilters {
 public:
  AreaFilters(const Kernels& kernels, int areas);

  void keep(int area, const KalmanFilter& filter);
  /// With strata, after keep(): adds to K what they keep through the periods, whose covariance has
  /// this root. Returns how much that takes off the diagonal of K⁻¹, if it is `wanted`.
  Vector add_strata(int area, const DenseMatrix& root, bool wanted);

  /// Replaces an area's values v, which lie `stride` lanes apart, by K⁻¹v.
  void weigh(int area, Lane* values, std::ptrdiff_t stride) const;
  /// The same, as if noise of covariance K had first been added in the lanes where `noisy` is 1.
  /// The strata's part of that noise is left to the caller.
  void weigh_with_noise(int area, Lane* values, std::ptrdiff_t stride, const RandomLanes& random,
                        const Lane& noisy) const;

 private:
  using Shares = std::array<float, states>;
  struct Step {
    Shares gain;
    float precision;
  };
  void forward(int area, Lane* values, std::ptrdiff_t stride) const;
  void backward(int area, Lane* values, std::ptrdiff_t stride) const;
  void allow_for_strata(int area, Lane* values, std::ptrdiff_t stride) const;

  int periods_, strata_;
  std::vector<Shares> fading_;
  std::vector<Step> steps_;  ///< Area by area.
  /// For each area, the covariance of what its strata keep, given its values.
  std::vector<Eigen::MatrixXf> doubts_;
};

}  // namespace gsom::posterior
