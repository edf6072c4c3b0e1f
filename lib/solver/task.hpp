// The solver builds on De los Reyes and Merino, "An enriched second-order method for nonconvex
// composite sparse optimization problems". Its problem (P) is min φ(x) = f(x) + β‖Cx‖₁.
//
//   The paper                       The code
//   f, ∇f, B                        Smooth, and an Evaluation's gradient and curvature
//   C and its rows cᵢ               Penalty, Penalty::row(). The α‖x‖₁ term is more rows.
//   β                               λ, Penalty::weights(): one for each row
//   Cx                              z, or `differences`
//   ξ in [−1, 1]                    v/λ, where v is Iterate::v
//   the active set 𝒜                Iterate::zero
//   ∇f + βCᵀξ                       Certifier::residual()
//   B + βΓ, with Γ = γCᵀDC          NewtonSystem's B + CᵀWC, so that W = βγD
//   (MinSub), (Prj), Algorithm 1    methods/plain_gsom.cpp
//
// Two terms are ours. A *face* is a choice of the rows that are zero and of the others' signs; on
// it φ is smooth. A row's *stiffness* is the curvature with which f resists a change in cᵢ·x, and
// *compliance* is the inverse of a curvature.
#pragma once

#include <optional>

#include "solver/certificate.hpp"
#include "solver/monitor.hpp"
#include "solver/newton_system.hpp"
#include "solver/tuning.hpp"

namespace gsom {

/// A problem, and the means to solve it.
struct Task {
  const Smooth& loss;
  const Penalty& penalty;
  NewtonSystem& newton;
  Monitor& monitor;
  bool warm = false;             ///< Whether the starting point solves a nearby problem.
  bool exact_zeros = true;       ///< False stops at the tolerance, without GSOM's last steps.
  std::optional<Route> route{};  ///< The one to start on, whatever its price. It must apply.

  /// The unit for floors on the curvature. It is the loss's typical curvature, or less under a weak
  /// penalty, which lets zero counts sink until their curvature is as small as its weights.
  double weakest_curvature() const {
    const LossScale scale = loss.scale();
    if (penalty.rows() == 0) return scale.curvature;
    return std::min(scale.curvature,
                    tuning::newton::sunken_curvature * penalty.weights().maxCoeff() / scale.x);
  }
};

// Each method starts from `point`, and leaves the best point found there, certified.

/// The default: the route that choose_route() finds cheapest.
Status minimise_convex(const Task& task, Iterate& point);
/// The default for nonconvex losses and users' own: a convex model at a time.
Status minimise_by_models(const Task& task, Iterate& point);
/// Algorithm 1 of De los Reyes and Merino.
Status minimise_by_plain_gsom(const Task& task, Iterate& point);
Status minimise_by_admm(const Task& task, Iterate& point);
Status minimise_by_ipiano(const Task& task, Iterate& point);

}  // namespace gsom
