#include "solver/general/general_route.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "solver/constraints.hpp"
#include "solver/general/central_path.hpp"
#include "solver/general/tuning.hpp"

namespace gsom {
namespace {

class GeneralRoute {
 public:
  GeneralRoute(const Task& task, SystemForm form)
      : task_(task),
        rows_(task),
        system_(StepSystem::make(task, rows_, form)),
        path_(task, rows_, *system_),
        certifier_(task.loss, task.penalty) {}

  Status run(Iterate& best) {
    using namespace tuning::general;
    Monitor& monitor = task_.monitor;
    double handover = first_handover, least_products = HUGE_VAL;
    for (int idle = 0;;) {
      if (const auto halt = monitor.halt()) return *halt;
      if (!path_.step()) return Status::linear_solver_failed;
      Iterate on_path = rows_.iterate(path_.x(), path_.v());
      certifier_.certify(on_path);
      const Certificate now = on_path.certificate;
      if (!std::isfinite(now.gap)) return Status::stalled;
      monitor.record("path", now);
      if (monitor.met(now)) flag_vanished_rows(on_path);
      if (now.gap < best.certificate.gap) best = std::move(on_path);
      if (!task_.exact_zeros && monitor.met(now)) return Status::converged;

      idle = path_.products() < tuning::path::progress * least_products ? 0 : idle + 1;
      if (idle == 0) least_products = path_.products();
      const double left = path_.products() / now.divisor;
      const bool stuck = idle >= idle_steps || left < exhausted ||
                         (monitor.met(now) && left < share_worth_following * now.gap);
      if (left > handover && !stuck) continue;
      if (const auto halt = monitor.halt()) return *halt;
      Iterate on_face = finish_on_face(now.divisor);
      if (std::isfinite(on_face.certificate.gap)) monitor.record("gsom", on_face.certificate);
      const bool met = monitor.met(on_face.certificate);
      if (met || on_face.certificate.gap < best.certificate.gap) best = std::move(on_face);
      if (met) return Status::converged;
      if (stuck) return Status::stalled;
      handover = left / retry_factor;
    }
  }

 private:
  /// For a point of the path that has just been certified, and is returned if no face passes.
  void flag_vanished_rows(Iterate& point) const {
    const double reached = tuning::pinning::reached * task_.loss.scale().x;
    for (int k = 0; k < rows_.penalised(); ++k) {
      const bool small = std::abs(certifier_.differences()[k]) <= reached * rows_.lengths[k];
      point.zero[k] = static_cast<char>(small && path_.signs()[k] == 0);
    }
  }

  /// Newton's method with the rows that are heading for zero held there, and the others'
  /// multipliers at their limits. `cost` is the size of φ.
  Iterate finish_on_face(double cost) {
    const Eigen::ArrayXi& signs = path_.signs();
    WideVector x = path_.x(), v = path_.v();
    for (int k = 0; k < rows_.count(); ++k) {
      if (signs[k] != 0) v.set(k, {k < rows_.penalised() ? signs[k] * rows_.weights[k] : 0});
    }
    Evaluation at;
    task_.loss.evaluate(x.high, at);
    const Vector compliance =
        (signs == 0).select(tuning::general::stiffening * path_.compliance(), HUGE_VAL);
    if (!system_->factor(x.high, at, compliance)) return {};
    // What a row that is not quite zero adds to the gap.
    Vector pulls = v.high.cwiseAbs();
    pulls.head(rows_.penalised()) = rows_.weights;
    double last_length = HUGE_VAL;
    for (int step = 0; step < tuning::general::face_steps; ++step) {
      Vector dx = -rows_.residual(at.gradient, v), dv = (signs == 0).select(-rows_.values(x), 0);
      const double unheld = pulls.dot(dv.cwiseAbs());
      if (!system_->solve(dx, dv)) return {};
      const double share = task_.loss.trusted_share(x.high, dx);
      x.advance(share, dx);
      v.advance(share, (signs == 0).select(dv, 0));
      task_.loss.evaluate(x.high, at);
      const double length = std::max(dx.lpNorm<Eigen::Infinity>() / task_.loss.scale().x,
                                     tuning::general::weight_of_unheld * unheld / cost);
      if (length >= std::exchange(last_length, length) && step > 1) break;
      if (length < std::numeric_limits<double>::epsilon()) break;
    }

    // The face's multipliers balance exactly, but leave their limits if a row is on the wrong side
    // or if they are not unique. The path's own never do.
    Iterate point = certified(x, v, cost);
    if (task_.monitor.met(point.certificate)) return point;
    Iterate other = certified(x, path_.v(), cost);
    return other.certificate.gap < point.certificate.gap ? other : point;
  }

  /// The point with its zero rows flagged, and with exact values wherever a row dictates them.
  Iterate certified(const WideVector& x, const WideVector& v, double cost) {
    Iterate point = rows_.iterate(x, v);
    const Vector z = rows_.values(x);
    const auto is_zero = [&](int k) {
      const double rounding =
          tuning::certificate::insignificant_difference * task_.loss.scale().x * rows_.lengths[k];
      if (!(std::abs(z[k]) <= rounding)) return false;
      // A kink under a heavy penalty can be this small, and still carry much of the cost.
      return path_.signs()[k] == 0 ||
             (k < rows_.penalised() &&
              rows_.weights[k] * std::abs(z[k]) <= tuning::certificate::cost_rounding * cost);
    };
    for (int k = 0; k < rows_.penalised(); ++k) point.zero[k] = static_cast<char>(is_zero(k));
    task_.penalty.snap(point.zero, point.x);
    task_.penalty.snap(point.zero, point.x_rest);
    for (int k = rows_.penalised(); k < rows_.count(); ++k) {
      if (!is_zero(k)) continue;
      SparseMatrix::InnerIterator entry(rows_.matrix, k);
      const int first = entry.index();
      const double bound = rows_.offsets[k] / entry.value() + 0.0;  // Never −0.
      const bool tie = static_cast<bool>(++entry);
      point.x[tie ? entry.index() : first] = tie ? point.x[first] : bound;
      point.x_rest[tie ? entry.index() : first] = tie ? point.x_rest[first] : 0;
    }
    certifier_.certify(point);
    return point;
  }

  const Task& task_;
  AllRows rows_;
  std::unique_ptr<StepSystem> system_;
  CentralPath path_;
  Certifier certifier_;
};

}  // namespace

bool is_chain(const Task& task) {
  if (task.monitor.options().linear_method != LinearMethod::automatic) return false;
  for (int k = 0; k < task.penalty.rows(); ++k) {
    const auto columns = task.penalty.row(k).columns;
    if (columns.back() - columns.front() >= tuning::general::longest_chain_row) return false;
  }
  return task.loss.diagonal_hessian();
}

double strongest_pull(const Task& task) {
  double square = 0;
  const LossScale scale = task.loss.scale();
  const double per_slope = 1 / (scale.curvature * scale.x);
  for (int k = 0; k < task.penalty.rows(); ++k) {
    const Penalty::Row row = task.penalty.row(k);
    const double weight = per_slope * task.penalty.weights()[k];
    square = std::max(square, (weight * Vector::Map(row.values, row.size())).squaredNorm());
  }
  return std::sqrt(square);
}

bool is_stiff_chain(const Task& task) {
  return !task.penalty.snappable() && is_chain(task) &&
         strongest_pull(task) > tuning::general::heavy_penalty;
}

SystemForm form_for_chain(const Task& task) {
  return strongest_pull(task) > tuning::general::crushing_penalty ? SystemForm::wide
                                                                  : SystemForm::banded;
}

Status minimise_generally(const Task& task, SystemForm form, Iterate& point) {
  task.monitor.take(Route::general);
  const Status status = GeneralRoute(task, form).run(point);
  return task.monitor.met(point.certificate) && status != Status::cancelled ? Status::converged
                                                                            : status;
}

}  // namespace gsom
