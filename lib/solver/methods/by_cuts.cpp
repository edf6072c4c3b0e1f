#include "solver/methods/by_cuts.hpp"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "base/team.hpp"
#include "solver/constraints.hpp"
#include "solver/cuts/cuts.hpp"
#include "solver/equal_values.hpp"
#include "solver/trees/trees.hpp"

namespace gsom {
namespace {

double far_end(const Link& link, const Vector& x) { return link.grounded() ? 0 : x[link.to]; }

/// Makes neighbours equal where only rounding parts them, as it can two regions that tie.
void fuse_ties(const Links& links, double x_scale, Vector& x) {
  const auto tied = [&](const Link& link) {
    constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();
    const double near = x[link.from], far = far_end(link, x);
    return std::abs(near - far) <= rounding * (std::abs(near) + std::abs(far)) +
                                       2 * tuning::certificate::insignificant_difference * x_scale;
  };
  bool needed = false;
  links.for_each([&](int, const Link& link) {
    const bool close = tied(link), apart = x[link.from] != far_end(link, x);
    needed = needed || (close && apart);
  });
  if (!needed) return;
  EqualValues equal(links.nodes());
  links.for_each([&](int, const Link& link) {
    if (!tied(link)) return;
    if (link.grounded()) return equal.hold_at_zero(link.from);
    equal.join(link.from, link.to);
  });
  equal.impose(x);
}

/// The set of unknowns above a level does not depend on the other levels, so under uniform bounds
/// the solution is the free one, clipped. The certifier has clipped it, and this gives the bounds
/// the multipliers that prove it.
void rest_on_bounds(const Task& task, Certifier& certifier, Iterate& point) {
  const Constraints& bounds = *task.penalty.constraints();
  const Vector z = certifier.differences();
  for (int k = 0; k < z.size(); ++k) {
    point.zero[k] = static_cast<char>(z[k] == 0);
    if (z[k] != 0) point.v[k] = std::copysign(task.penalty.weights()[k], z[k]);
  }
  certifier.certify(point);
  point.reactions =
      (bounds.margins(point.x, {}).array() == 0).select(bounds.rows() * certifier.residual(), 0);
  certifier.certify(point);
}

/// False if it was cancelled, or if trees did not find a solution.
bool solve_on_route(Route route, const CutsTask& task, Vector& x, Vector& flow) {
  task.monitor.take(route);
  return route == Route::trees ? solve_on_trees(task, x, flow) : solve_by_cuts(task, x, flow);
}

}  // namespace

Links links_of(const Penalty& penalty) {
  std::vector<Link> links;
  links.reserve(penalty.rows());
  for (int k = 0; k < penalty.rows(); ++k) {
    const Penalty::Row row = penalty.row(k);
    links.push_back({row.columns[0], row.size() == 2 ? row.columns[1] : Link::ground,
                     std::abs(row.values[0]) * penalty.weights()[k]});
  }
  return {std::move(links), penalty.unknowns()};
}

Certificate certify_flow(const Smooth& loss, const Evaluation& at, const Links& links,
                         const Vector& x, Vector& flow) {
  Vector residual = at.gradient;
  PenaltySums sums;
  links.for_each([&](int k, const Link& link) {
    flow[k] = std::min(std::max(flow[k], -link.capacity), link.capacity);
    residual[link.from] += flow[k];
    if (!link.grounded()) residual[link.to] -= flow[k];
    const double difference = link.difference(x);
    const double cost = link.capacity * std::abs(difference);
    sums.cost += cost;
    sums.slackness += cost - flow[k] * difference;
  });
  return certificate_of(loss, x, at, sums, residual);
}

bool may_suit_trees(const Smooth& loss, int differences) {
  return !loss.needs_models() && differences < loss.size();
}

bool suits_cuts(const Smooth& loss, const Options& options) {
  return options.linear_method == LinearMethod::automatic && loss.convex() &&
         dynamic_cast<const Separable*>(&loss) != nullptr;
}

bool cuts_apply(const Task& task) {
  const Constraints* limits = task.penalty.constraints();
  return suits_cuts(task.loss, task.monitor.options()) && task.penalty.snappable() &&
         (limits == nullptr || (limits->uniform() && limits->monotone() == Monotone::none));
}

Status minimise_by_cuts(const Task& task, Route route, Iterate& point) {
  const Penalty& penalty = task.penalty;
  point.x_rest = point.v_rest = point.reactions = Vector();
  // Meanwhile the multipliers are flows.
  for (int k = 0; k < penalty.rows(); ++k) point.v[k] *= penalty.row(k).values[0];
  const bool solved = solve_on_route(
      route,
      {dynamic_cast<const Separable&>(task.loss), links_of(penalty), task.monitor, task.warm},
      point.x, point.v);
  for (int k = 0; k < penalty.rows(); ++k) point.v[k] /= penalty.row(k).values[0];

  Certifier certifier(task.loss, penalty);
  if (!solved && route == Route::trees) return minimise_by_cuts(task, Route::cuts, point);
  if (!solved) {
    certifier.certify(point);
    return Status::cancelled;
  }
  point.zero.assign(penalty.rows(), 0);
  certifier.snap_and_certify(point);
  if (penalty.constraints() != nullptr) rest_on_bounds(task, certifier, point);
  if (route == Route::trees && !task.monitor.met(point.certificate))
    return minimise_by_cuts(task, Route::cuts, point);
  task.monitor.record(name_of(route), point.certificate);
  return task.monitor.met(point.certificate) ? Status::converged : Status::stalled;
}

Solution solve_on_links(const Smooth& loss, const Links& links, const Options& options,
                        const Solution* start) {
  const Team team(options.threads);
  Monitor monitor(options, tuning::iterations::convex);
  // A weight of zero leaves links out, and the start's multipliers are then of no use.
  const bool warm = start != nullptr && start->multipliers.size() == links.count();
  Solution solution;
  Vector& x = solution.x = warm ? start->x : loss.start();
  Vector& flow = solution.multipliers.setZero(links.count());
  if (warm)
    links.for_each(
        [&](int k, const Link& link) { flow[k] = link.capacity * start->multipliers[k]; });

  bool solved = false;
  Certificate certificate;
  const auto take = [&](Route route) {
    solved = solve_on_route(route, {dynamic_cast<const Separable&>(loss), links, monitor, warm}, x,
                            flow);
    if (!solved && route == Route::trees) return false;
    if (solved) fuse_ties(links, loss.scale().x, x);
    Evaluation at;
    loss.evaluate(x, at);
    certificate = certify_flow(loss, at, links, x, flow);
    return monitor.met(certificate);
  };
  const bool on_trees = may_suit_trees(loss, links.differences()) && take(Route::trees);
  if (!on_trees) take(Route::cuts);
  if (solved) monitor.record(name_of(on_trees ? Route::trees : Route::cuts), certificate);
  links.for_each([&](int k, const Link& link) { flow[k] /= link.capacity; });

  solution.summary = monitor.summary(certificate, solved ? Status::stalled : Status::cancelled);
  solution.summary.linear_solver = "none";
  return solution;
}

}  // namespace gsom
