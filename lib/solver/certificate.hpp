#pragma once

#include <cmath>
#include <vector>

#include "solver/losses/smooth.hpp"
#include "solver/penalty.hpp"

namespace gsom {

struct Certificate {
  double objective = HUGE_VAL;
  double gap = HUGE_VAL;  ///< Relative to `size`.
  double size = 0;        ///< |φ|, or less where wild values inflate the penalty.
  double divisor = 0;     ///< `size`, or a floor where that is nearly 0.
  bool dual = true;       ///< A duality gap, or else a measure of stationarity.
  /// The gap again, but falling to 0 even where the objective does. It steers, and proves nothing.
  double progress = HUGE_VAL;
  double residual_cost = 0;  ///< The gap's part that is not complementarity, in the units of φ.
};

/// Σ λ|c·x|, and its complementarity Σ λ|c·x| − v·(c·x).
struct PenaltySums {
  double cost = 0, slackness = 0;
};

/// `at` is the loss at x, and `residual` is ∇f + Cᵀv, which loses entries that are only rounding.
Certificate certificate_of(const Smooth& loss, const Vector& x, const Evaluation& at,
                           PenaltySums penalty, Vector& residual);

/// A candidate solution.
struct Iterate {
  Vector x;
  Vector v;                ///< The multipliers, in [−λ, λ].
  std::vector<char> zero;  ///< The rows that the method holds at zero.
  Certificate certificate;
  Vector reactions{};  ///< The multipliers of the constraints, which are not negative. Or empty.
  /// Empty, or what rounding has left out of x and v. Under an ill-conditioned penalty, that alone
  /// moves Cx and Cᵀv by more than the tolerance, and the point that is judged includes it.
  Vector x_rest{}, v_rest{};

  bool precise() const { return x_rest.size() > 0; }
  /// c·x, to the last digit if the point is precise.
  double difference(const Penalty::Row& row) const;
  void make_precise() {
    if (precise()) return;
    x_rest.setZero(x.size());
    v_rest.setZero(v.size());
  }
};

/// Judges a point from x and v alone, whichever method found it.
class Certifier {
 public:
  Certifier(const Smooth& loss, const Penalty& penalty);

  /// Sets the point's certificate, after clipping its multipliers, and x, to their bounds.
  void certify(Iterate& point);
  /// For a caller that knows Cx already.
  Certificate judge(const Vector& x, const Vector& v, const Vector& differences);
  double objective(const Vector& x);

  /// Adds the rows that are zero in all but rounding to point.zero, snaps x to them, and certifies.
  void snap_and_certify(Iterate& point);
  /// Cx, with 0 in the rows that are zero in all but rounding.
  void significant_differences(const Vector& x, Vector& result) const;

  // At the point last judged.
  const Evaluation& evaluation() const { return at_; }
  const Vector& residual() const { return residual_; }        ///< ∇f + Cᵀv.
  const Vector& differences() const { return differences_; }  ///< Cx, if by certify().

 private:
  PenaltySums measure(const Vector& v, const Vector& differences);
  PenaltySums measure_precisely(const Iterate& point);

  const Smooth& loss_;
  const Penalty& penalty_;
  LossScale scale_;
  Evaluation at_;
  Vector differences_, residual_;
};

}  // namespace gsom
