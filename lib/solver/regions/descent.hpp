#pragma once

#include "solver/cuts/links.hpp"
#include "solver/losses/regression.hpp"
#include "solver/monitor.hpp"

namespace gsom {

/// Lowers the cost of a regression under a penalty of links, with products alone. A round takes a
/// proximal step, which parts regions, and then conjugate gradients on the face, which merge them.
/// If the links only pull to zero, coordinate descent stands in for the proximal step.
class Descent {
 public:
  /// The first three must outlive this.
  Descent(const Regression& loss, const Links& links, Monitor& monitor, Vector x);

  /// Certifies x with the multipliers of a proximal step from it. The gap is infinite if the work
  /// was cancelled.
  Certificate judge();
  /// One round, which must follow judge(). `wanted_fall` is the share of the gap that may remain.
  void improve(double wanted_fall);
  void move_to(Vector x) { x_ = std::move(x); }

  const Vector& x() const { return x_; }
  // As judge() found them.
  const Vector& flow() const { return flow_; }
  const Vector& proximal_point() const { return proximal_; }
  const Vector& curvature() const { return curvature_; }

 private:
  /// A move on the quadratic model of the loss.
  struct Move {
    Vector image;  ///< Of the step, under A.
    double curvature = 0, change = 0;
  };

  bool find_proximal_point();
  Move measure(const Regressors& a, const Links& links, const Vector& from, const Vector& to) const;
  void take_proximal_step();
  void sweep_coordinates();
  bool descend_on_face(double fall);
  void search_line(const Vector& from);

  const Regression& loss_;
  const Regressors& a_;
  const Links& links_;
  Monitor& monitor_;
  Vector x_, flow_, proximal_, curvature_;
  Evaluation at_;
  Vector row_slopes_;  ///< Of the model, at x_.
  double cost_ = 0;    ///< Where the model was made.
  Vector pull_to_zero_;
  bool fuses_;
  double stiffness_ = 1;  ///< Of the proximal step, in units of curvature_.
  double fall_;           ///< For the next conjugate gradients.
};

}  // namespace gsom
