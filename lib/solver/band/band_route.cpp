#include "solver/band/band_route.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linear/wide.hpp"
#include "solver/band/dual_path.hpp"
#include "solver/band/staircase.hpp"
#include "solver/band/tuning.hpp"
#include "solver/general/general_route.hpp"
#include "solver/general/tuning.hpp"

namespace gsom {
namespace {

class BandRoute {
 public:
  using Array = Eigen::ArrayXd;

  /// `at` is the loss at `least`, where it is least.
  BandRoute(const Task& task, Staircase stairs, Vector least, const Evaluation& at, bool precise)
      : task_(task),
        stairs_(std::move(stairs)),
        least_(std::move(least)),
        compliance_(at.curvature.cwiseInverse()),
        least_value_(at.value),
        precise_(precise),
        system_(stairs_.columns(task.penalty), at.curvature) {
    used_.linear_solver = "band_qr";
    used_.factor_entries = std::int64_t{system_.size()} * (system_.reach() + 1);
    used_.largest_block = system_.size();
  }

  Status run(Iterate& best) {
    const Status status = follow_path(best);
    task_.newton.count_in(used_);
    return status;
  }

 private:
  Status follow_path(Iterate& best) {
    using namespace tuning::band;
    Monitor& monitor = task_.monitor;
    const Penalty& penalty = task_.penalty;
    const LossScale scale = task_.loss.scale();
    Vector z;
    penalty.apply(least_, z);
    DualPath path(system_, stairs_.by_steps(penalty.weights(), penalty.weights()[0]),
                  stairs_.by_steps(z, 0), first_product * scale.curvature * scale.x * scale.x);
    double handover = first_handover;
    for (int step = 0; step < most_steps; ++step) {
      if (const auto halt = monitor.halt()) {
        Iterate reached = at_multipliers(stairs_.by_rows(path.v()));
        Certifier(task_.loss, penalty).certify(reached);
        if (reached.certificate.gap < best.certificate.gap) best = std::move(reached);
        return *halt;
      }
      path.step();
      ++used_.factorizations;
      const double size = std::clamp(least_value_ + path.cost(),
                                     tuning::certificate::least_divisor_of_progress * scale.cost,
                                     tuning::certificate::most_penalty * scale.cost);
      const double left = path.products() / size;
      if (!std::isfinite(left + path.gap())) break;
      monitor.record("path", {.objective = least_value_ + path.cost(), .gap = path.gap() / size});
      // At the limit of iterations a loose tolerance may be met already, and then wants its zeros.
      const bool last = monitor.halt() == Status::iteration_limit;
      if (monitor.cancelled() || left > (last ? std::max(handover, monitor.tolerance()) : handover))
        continue;
      if (Iterate found = finish_on_faces(path, size); monitor.met(found.certificate)) {
        best = std::move(found);
        if (!last) monitor.record("gsom", best.certificate);
        return Status::converged;
      }
      if (left < exhausted && !last) break;
      handover = left / retry_factor;
    }
    return Status::stalled;
  }

  /// The change in x that balances this change in the multipliers.
  Vector move_for(const Vector& dv) const {
    Vector pull = Vector::Zero(least_.size());
    task_.penalty.add_transposed(dv, pull);
    return -compliance_.cwiseProduct(pull);
  }

  Iterate at_multipliers(const Vector& v) const {
    Iterate point{least_ + move_for(v), v, std::vector<char>(v.size()), {}};
    if (precise_) point.make_precise();
    return point;
  }

  /// Starts on the face that the path points to. A held row whose multiplier leaves its bounds is
  /// then released, and a free row that changes sign is held.
  Iterate finish_on_faces(const DualPath& path, double size) {
    const Vector& bounds = task_.penalty.weights();
    const Vector stiff = stairs_.by_rows(path.weights()) / tuning::general::stiffening;
    Vector signs = stairs_.by_rows(path.signs()), v = stairs_.by_rows(path.v());
    Certifier certifier(task_.loss, task_.penalty);
    for (int face = 0; face < tuning::band::faces; ++face) {
      const auto held = signs.array() == 0;
      system_.factor(stairs_.by_steps(held.select(stiff.cwiseMax(stiff.mean()), 0), 0));
      ++used_.factorizations;
      Iterate point = at_multipliers(held.select(v, signs.cwiseProduct(bounds)));
      for (int k = 0; k < v.size(); ++k) point.zero[k] = static_cast<char>(signs[k] == 0);
      if (!bring_to_zero(point, size)) break;
      v = point.v;
      certifier.snap_and_certify(point);
      if (task_.monitor.met(point.certificate)) return point;
      const auto crossed = certifier.differences().array() * signs.array() < 0;
      signs = (v.array().abs() > bounds.array()).select(v.cwiseSign(), crossed.select(0, signs));
    }
    return {};
  }

  /// Newton's method on the point's flagged rows. False if they do not vanish.
  bool bring_to_zero(Iterate& point, double size) const {
    const Penalty& penalty = task_.penalty;
    const double rounding = tuning::certificate::insignificant_difference * task_.loss.scale().x;
    const double negligible = tuning::band::unheld_share * task_.monitor.tolerance() * size;
    Vector z(penalty.rows());
    for (int step = 0; step < tuning::band::face_steps; ++step) {
      if (step > 0 && precise_) {
        for (int k = 0; k < z.size(); ++k) z[k] = point.difference(penalty.row(k));
      } else if (step > 0) {
        penalty.apply_rounded(point.x,
                              std::numeric_limits<double>::epsilon() * task_.loss.scale().x, z);
      } else {
        penalty.apply(point.x, z);
      }
      double unheld = 0, largest = 0;
      for (int k = 0; k < z.size(); ++k) {
        z[k] *= point.zero[k];
        unheld += penalty.weights()[k] * std::abs(z[k]);
        largest = std::max(largest, std::abs(z[k] / penalty.row(k).values[0]));
      }
      if (step > 0 && unheld <= negligible && largest <= rounding) return true;
      Array by_steps = stairs_.by_steps(z, 0);
      system_.solve(by_steps);
      const Vector dv = stairs_.by_rows(by_steps), dx = move_for(dv);
      point.v += dv;
      if (!precise_) point.x += dx;
      for (int j = 0; precise_ && j < dx.size(); ++j) {
        Wide x{point.x[j], point.x_rest[j]};
        x.add(dx[j]);
        x = x.tidied();
        point.x[j] = x.high;
        point.x_rest[j] = x.low;
      }
    }
    return false;
  }

  const Task& task_;
  Staircase stairs_;
  Vector least_, compliance_;
  double least_value_;
  bool precise_;
  BandRoot system_;
  Summary used_;
};

}  // namespace

bool may_suit_band(const Task& task) {
  const Penalty& penalty = task.penalty;
  return task.loss.constant_hessian() && penalty.rows() > 0 &&
         penalty.rows() <= penalty.unknowns() && penalty.constraints() == nullptr &&
         is_chain(task) && strongest_pull(task) <= tuning::band::strongest_pull;
}

Status minimise_on_band(const Task& task, Iterate& point) {
  std::optional<Staircase> stairs = Staircase::of(task.penalty);
  Vector least = task.loss.start();
  Evaluation at;
  task.loss.evaluate(least, at);
  if (!stairs || !(at.curvature.minCoeff() > 0)) return Status::stalled;
  if (!at.gradient.isZero(0)) {
    least -= at.gradient.cwiseQuotient(at.curvature);
    task.loss.evaluate(least, at);
  }
  const bool precise = point.precise() || is_stiff_chain(task);
  return BandRoute(task, std::move(*stairs), std::move(least), at, precise).run(point);
}

}  // namespace gsom
