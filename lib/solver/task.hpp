#pragma once

#include "solver/certificate.hpp"
#include "solver/monitor.hpp"
#include "solver/newton_system.hpp"

namespace gsom {

/// A problem, and the means to solve it.
struct Task {
  const Smooth& loss;
  const Penalty& penalty;
  NewtonSystem& newton;
  Monitor& monitor;
  bool warm = false;        ///< Whether the starting point solves a nearby problem.
  bool exact_zeros = true;  ///< False stops at the tolerance, without GSOM's last steps.

  /// What floors on the curvature are measured by. A weak penalty lets zero counts sink to where
  /// their curvature is as small as its weights.
  double resting_curvature() const {
    const Scale scale = loss.scale();
    if (penalty.rows() == 0) return scale.curvature;
    return std::min(scale.curvature, 100 * penalty.weights().maxCoeff() / scale.x);
  }
};

// Each method starts from `point`, and leaves the best point found there, certified.

/// The default: cuts where they apply, else path following and then GSOM steps.
Status minimise_convex(const Task& task, Iterate& point);
/// The default for nonconvex losses and users' own: a convex model at a time.
Status minimise_by_models(const Task& task, Iterate& point);
/// Algorithm 1 of De los Reyes and Merino.
Status minimise_by_plain_gsom(const Task& task, Iterate& point);
Status minimise_by_admm(const Task& task, Iterate& point);
Status minimise_by_ipiano(const Task& task, Iterate& point);

}  // namespace gsom
