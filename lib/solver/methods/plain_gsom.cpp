#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "solver/losses/gaussian.hpp"
#include "solver/regions/region_system.hpp"
#include "solver/task.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// Algorithm 1 of the paper. Its ξ is v/λ here, and its β·γ is λ·γ.
class PlainGsom {
 public:
  PlainGsom(const Task& task, Iterate& point)
      : task_(task),
        point_(point),
        certifier_(task.loss, task.penalty),
        auxiliary_options_(for_subproblems(task.monitor.options())),
        auxiliary_(task.penalty.matrix(), auxiliary_options_),
        on_regions_(task) {}

  Status run() {
    Monitor& monitor = task_.monitor;
    find_least_subgradient();
    while (!monitor.met(point_.certificate)) {
      if (const auto halt = monitor.halt()) return *halt;
      if (!find_direction()) return Status::linear_solver_failed;
      if (search_line(direction_) || descend_steepest()) {
        find_least_subgradient();
      } else if (!step_within_rounding()) {
        return Status::stalled;
      }
      monitor.record("gsom", point_.certificate);
    }
    return Status::converged;
  }

 private:
  static Options for_subproblems(Options options) {
    if (options.linear_method != LinearMethod::petsc)
      options.linear_method = LinearMethod::automatic;
    return options;
  }

  /// Line 3, problem (MinSub): the ξ in [−1, 1] on the zero rows with the least ‖∇f + βCᵀξ‖. It is
  /// the dual of a denoising problem on those rows, which the default solver solves exactly.
  void find_least_subgradient() {
    const Penalty& penalty = task_.penalty;
    certifier_.significant_differences(point_.x, z_);
    Vector weights = Vector::Zero(penalty.matrix().rows());
    for (int k = 0; k < penalty.rows(); ++k) {
      point_.zero[k] = static_cast<char>(z_[k] == 0);
      point_.v[k] = z_[k] == 0 ? 0 : std::copysign(penalty.weights()[k], z_[k]);
      if (z_[k] == 0) weights[penalty.source(k)] = penalty.weights()[k];
    }
    certifier_.certify(point_);
    const Penalty zero_rows(penalty.matrix(), weights);
    if (zero_rows.rows() == 0) return;

    const Gaussian nearness(-certifier_.residual(), {});
    Iterate least{nearness.start(), Vector::Zero(zero_rows.rows()), {}, {}};
    Monitor quiet = task_.monitor.inner(tuning::plain::subproblem_tolerance, auxiliary_options_);
    minimise_convex({nearness, zero_rows, auxiliary_, quiet}, least);
    for (int k = 0, next = 0; k < penalty.rows(); ++k) {
      if (z_[k] == 0) point_.v[k] = least.v[next++];
    }
    certifier_.certify(point_);
  }

  bool is_inside(int k) const {
    return std::abs(point_.v[k]) < task_.penalty.weights()[k] * (1 - tuning::plain::bound_margin);
  }

  /// The active set, as a working set of regions. A zero row whose multiplier is inside its bounds
  /// will be zero after the step too. So if it is a difference, its two unknowns move as one, and
  /// if it is a single entry, its unknown stays where it is. Longer zero rows follow the paper's
  /// ℐ₀: those of their unknowns stay whose entry of the subgradient is about zero.
  Regions working_set() const {
    const double about_zero = tuning::plain::settled_entry * subgradient_.lpNorm<Eigen::Infinity>();
    std::vector<Link> held;
    for (int k = 0; k < z_.size(); ++k) {
      if (z_[k] != 0) continue;
      const Penalty::Row row = task_.penalty.row(k);
      if (row.size() == 1 || row.is_difference()) {
        if (is_inside(k))
          held.push_back({row.columns[0], row.size() == 1 ? Link::ground : row.columns[1], 1});
        continue;
      }
      for (const int j : row.columns) {
        if (std::abs(subgradient_[j]) <= about_zero) held.push_back({j, Link::ground, 1});
      }
    }
    return {Links(std::move(held), task_.penalty.unknowns()), [](const Link&) { return true; }};
  }

  /// Line 4: (B + βΓ)d = −(∇f + βCᵀξ), where the weak Hessian Γ = γCᵀDC keeps the rows with
  /// |c·x| ≤ 1/γ.
  bool find_direction() {
    const Options& options = task_.monitor.options();
    subgradient_ = certifier_.residual();
    const Vector weights =
        (options.gamma * z_.array().abs() <= 1).select(options.gamma * task_.penalty.weights(), 0);
    const double least = (task_.loss.convex() ? tuning::plain::least_convex_curvature
                                              : tuning::plain::least_nonconvex_curvature) *
                         task_.loss.scale().curvature;
    direction_ = -subgradient_;
    const Evaluation& at = certifier_.evaluation();
    const std::optional<Regions> set =
        options.active_set ? std::optional(working_set()) : std::nullopt;
    if (set && set->count() > 0) {
      if (on_regions_.solve(*set, at, least, weights, direction_)) return true;
    } else if (task_.newton.factor(task_.loss, at, least, task_.penalty, weights)) {
      return task_.newton.solve(direction_);
    }
    // An indefinite Hessian gives no Newton direction, but the subgradient still descends.
    direction_ /= task_.loss.scale().curvature;
    return !task_.loss.convex();
  }

  /// Lines 5 and 6: backtracking along 𝒫(x + s·d), with the Armijo factor that the paper
  /// leaves out.
  bool search_line(const Vector& direction) {
    const double cost = point_.certificate.objective;
    double step = task_.loss.trusted_share(point_.x, direction);
    for (int halvings = 0; halvings < tuning::plain::halvings && !task_.monitor.cancelled();
         ++halvings, step /= 2) {
      Vector trial = point_.x + step * direction;
      project(trial);
      const double promised = std::min(0.0, subgradient_.dot(trial - point_.x));
      if (certifier_.objective(trial) < cost + tuning::line_search::armijo * promised) {
        point_.x = std::move(trial);
        return true;
      }
    }
    return false;
  }

  /// The paper proves descent only for large γ. The least subgradient always gives it.
  bool descend_steepest() { return search_line(-subgradient_ / task_.loss.scale().curvature); }

  /// Near the end the cost's fall is lost in its rounding, but the certificate still shows it.
  bool step_within_rounding() {
    const Iterate before = point_;
    const double cost = before.certificate.objective;
    Vector trial = point_.x + direction_;
    project(trial);
    if (!(certifier_.objective(trial) <=
          cost + tuning::certificate::cost_rounding * std::abs(cost)))
      return false;
    point_.x = std::move(trial);
    find_least_subgradient();
    if (point_.certificate.gap < tuning::plain::progress * before.certificate.gap) return true;
    point_ = before;
    return false;
  }

  /// 𝒫, problem (Prj): onto c·x = 0 for the set 𝒮 of rows whose sign disagrees with their
  /// multiplier's. The paper stops there. Rows whose multiplier is inside its bounds are held too,
  /// or they zigzag about zero: on the flow at β = 0.5, 50 iterations end 0.004 % above the
  /// optimum, and otherwise 0.3 %.
  void project(Vector& x) {
    const Penalty& penalty = task_.penalty;
    Vector z;
    certifier_.significant_differences(x, z);
    std::vector<char> crossed(z.size());
    for (int k = 0; k < z.size(); ++k) {
      crossed[k] = static_cast<char>(is_inside(k) || z[k] * point_.v[k] <= 0);
    }
    if (!penalty.snappable() && std::count(crossed.begin(), crossed.end(), 1) > 0) {
      project_by_solving(crossed, x);
    }
    penalty.snap(crossed, x);
  }

  /// Repeats x ← (I + γCᵀC)⁻¹x, which does not need the rows to be independent.
  void project_by_solving(const std::vector<char>& rows, Vector& x) {
    const Gaussian identity(x, {}, 1);
    Evaluation at;
    identity.evaluate(x, at);
    Vector gamma, z;
    task_.penalty.stiffness(at.curvature, 1, gamma);
    for (int k = 0; k < gamma.size(); ++k)
      gamma[k] *= rows[k] * tuning::newton::holding_share * auxiliary_.stiffness_limit();
    if (!auxiliary_.factor(identity, at, 1, task_.penalty, gamma)) return;
    for (int repeat = 0; repeat < tuning::plain::projection_solves; ++repeat) {
      task_.penalty.apply_rounded(x, 0, z);
      Vector step = Vector::Zero(x.size());
      task_.penalty.add_transposed(gamma.cwiseProduct(z), step);
      if (step.isZero(0) || !auxiliary_.solve(step)) return;
      x -= step;
    }
  }

  const Task& task_;
  Iterate& point_;
  Certifier certifier_;
  Options auxiliary_options_;
  NewtonSystem auxiliary_;
  RegionSystem on_regions_;
  Vector z_, subgradient_, direction_;
};

}  // namespace

Status minimise_by_plain_gsom(const Task& task, Iterate& point) {
  return PlainGsom(task, point).run();
}

}  // namespace gsom
