#include "solver/regions/on_regions.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "solver/methods/by_cuts.hpp"
#include "solver/regions/descent.hpp"
#include "solver/regions/regions.hpp"
#include "solver/regions/tuning.hpp"

namespace gsom {
namespace {

/// Counts the rounds since a solve last came visibly nearer to its end.
class Patience {
 public:
  explicit Patience(int rounds) : rounds_(rounds) {}

  bool lasts(const Certificate& now) {
    const bool nearer = now.gap < gap_ / 2;
    const bool lower = now.objective < cost_ - tuning::regions::real_fall * now.divisor;
    if (nearer) gap_ = now.gap;
    if (lower) cost_ = now.objective;
    idle_ = nearer || lower ? 0 : idle_ + 1;
    return idle_ < rounds_ && std::isfinite(now.gap);
  }
  int idle() const { return idle_; }

 private:
  int rounds_, idle_ = 0;
  double gap_ = HUGE_VAL, cost_ = HUGE_VAL;
};

/// Hands the descent's point to the certifier that judges every route's.
void certify_descent(const Task& task, const Descent& descent, Iterate& point) {
  point = {descent.x(), descent.flow(), std::vector<char>(task.penalty.rows()), {}};
  for (int k = 0; k < point.v.size(); ++k) point.v[k] /= task.penalty.row(k).values[0];
  Certifier(task.loss, task.penalty).snap_and_certify(point);
}

/// Judges and calls improve(certificate, idle rounds) in turn. That returns false to give up.
template <class Improve>
Status descend(const Task& task, Descent& descent, std::string_view stage, int patient_rounds,
               Iterate& point, Improve improve) {
  Monitor& monitor = task.monitor;
  for (Patience patience(patient_rounds);;) {
    const Certificate now = descent.judge();
    if (std::isfinite(now.gap)) monitor.record(stage, now);
    const bool going = patience.lasts(now) && !monitor.halt();
    if (monitor.met(now) || !going) {
      certify_descent(task, descent, point);
      if (monitor.met(point.certificate)) return Status::converged;
      if (!going) return monitor.halt().value_or(Status::stalled);
    }
    if (improve(now, patience.idle())) continue;
    certify_descent(task, descent, point);
    return Status::stalled;
  }
}

/// The regions of x, but for the pieces that the proximal step moves furthest. Up to `most` of
/// those become regions of their own.
Regions with_pieces_freed(const Links& links, const Descent& descent, int most) {
  const Vector &x = descent.x(), &moved = descent.proximal_point();
  Vector urge = (moved - x).cwiseAbs();
  std::vector<double> urges;
  if (links.differences() > 0) {
    const Regions pieces(links, [&](const Link& link) {
      return link.difference(x) == 0 && link.difference(moved) == 0;
    });
    const Vector of_pieces = pieces.values(urge);
    urges.assign(of_pieces.begin(), of_pieces.end());
  } else {
    urge = (x.array() == 0).select(urge.cwiseProduct(descent.curvature().cwiseSqrt()), 0);
    std::copy_if(urge.begin(), urge.end(), std::back_inserter(urges),
                 [](double value) { return value > 0; });
  }
  double left_out = 0;
  if (std::ssize(urges) > most) {
    std::ranges::nth_element(urges, urges.begin() + most - 1, std::greater());
    left_out = std::nextafter(urges[most - 1], 0.0);
  }
  return {links, [&](const Link& link) {
            if (link.difference(x) != 0) return false;
            const bool freed =
                urge[link.from] > left_out || (!link.grounded() && urge[link.to] > left_out);
            return !freed || link.difference(moved) == 0;
          }};
}

/// With more regions than A has rows, descent crawls along flat directions. If they are also most
/// of a dense A's columns, a few such sets cost more than factors of the whole problem do.
bool leaves_little_out(const Task& task, const Regions& set) {
  const Regressors& a = *task.loss.design();
  return a.dense() != nullptr && !task.route &&
         set.count() > std::max({a.rows(), a.columns() / 2, tuning::regions::most_to_crawl_on}) &&
         can_afford_factors(task);
}

SparseMatrix rows_of(const Links& links) {
  SparseMatrix rows(links.count(), links.nodes());
  links.for_each([&](int k, const Link& link) {
    rows.startVec(k);
    rows.insertBack(k, link.from) = 1;
    if (!link.grounded()) rows.insertBack(k, link.to) = -1;
  });
  rows.finalize();
  return rows;
}

/// The problem on a working set.
struct Reduced {
  const Task& whole;
  Regression loss;
  Links links;

  /// Whether descent brought the gap to `fall` of what it was, or within the tolerance.
  bool descend(double fall, Vector& x) const {
    Descent descent(loss, links, whole.monitor, x);
    double gap = descent.judge().gap;
    const double wanted =
        std::max(fall * gap, tuning::regions::last_share * whole.monitor.tolerance());
    for (int round = 0; round < tuning::regions::most_rounds && gap > wanted &&
                        std::isfinite(gap) && !whole.monitor.cancelled();
         ++round) {
      descent.improve(wanted / gap);
      gap = descent.judge().gap;
    }
    x = descent.x();
    return gap <= wanted;
  }

  void solve_by_factors(Vector& x) const {
    const SparseMatrix rows = rows_of(links);
    Vector weights(links.count());
    links.for_each([&](int k, const Link& link) { weights[k] = link.capacity; });
    const Penalty penalty(rows, weights);
    NewtonSystem newton(rows, whole.monitor.options());
    newton.refine(whole.newton.refining());
    Monitor quiet = whole.monitor.inner(tuning::regions::last_share * whole.monitor.tolerance());
    Iterate point{loss.start(), Vector::Zero(penalty.rows()), {}, {}};
    minimise_convex({loss, penalty, newton, quiet, false, true, Route::path}, point);
    whole.newton.count_in(newton);
    const double before = Certifier(loss, penalty).objective(x);
    if (quiet.met(point.certificate) || point.certificate.objective < before)
      x = std::move(point.x);
  }
};

}  // namespace

Status minimise_on_working_sets(const Task& task, Iterate& point) {
  using namespace tuning::regions;
  const auto& loss = dynamic_cast<const Regression&>(task.loss);
  const Links links = links_of(task.penalty);
  Descent whole(loss, links, task.monitor, task.warm ? point.x : Vector::Zero(loss.size()));
  bool ill_conditioned = task.newton.refining();
  const auto improve = [&](const Certificate&, int idle) {
    const int in_use = Regions::of(links, whole.x()).count();
    const int most = static_cast<int>(std::max<double>(least_freed, freed_share * in_use));
    const Regions set = with_pieces_freed(links, whole, most << idle);
    if (set.count() == 0) return true;
    if (leaves_little_out(task, set)) return false;
    const Reduced reduced{task, loss.merged(set.labels(), set.count()), set.links_between(links)};
    Vector x = set.values(whole.x());
    const bool may_factor = set.count() <= most_to_factor;
    if (!ill_conditioned || !may_factor)
      ill_conditioned = !reduced.descend(set.count() > in_use ? rough_fall : 0, x);
    if (ill_conditioned && may_factor) reduced.solve_by_factors(x);
    whole.move_to(set.spread(x));
    return true;
  };
  return descend(task, whole, "working set", idle_working_sets, point, improve);
}

Status minimise_by_proximal_steps(const Task& task, Iterate& point) {
  using namespace tuning::regions;
  const Links links = links_of(task.penalty);
  Descent descent(dynamic_cast<const Regression&>(task.loss), links, task.monitor, point.x);
  const auto improve = [&](const Certificate& now, int) {
    descent.improve(task.monitor.tolerance() / now.gap);
    return true;
  };
  return descend(task, descent, "proximal", idle_proximal_rounds, point, improve);
}

Vector newton_direction_on_regions(const Task& task, const Vector& x, const Vector& residual) {
  const Regions face = Regions::of(links_of(task.penalty), x);
  if (face.count() == 0) return {};
  Regression loss = dynamic_cast<const Regression&>(task.loss).merged(face.labels(), face.count());
  if (loss.design()->sparse() != nullptr &&
      face.count() > tuning::regions::most_to_confirm_by_factor) {
    loss = loss.by_products();
  }
  Evaluation at;
  loss.evaluate(face.values(x), at);
  const SparseMatrix no_rows(0, face.count());
  NewtonSystem newton(no_rows, task.monitor.options());
  newton.refine(true);
  Vector direction = -face.sums(residual);
  const bool solved =
      newton.factor(loss, at, tuning::face::least_curvature * loss.scale().curvature,
                    Penalty(no_rows, {}), {}) &&
      newton.solve(direction);
  return solved ? face.spread(direction) : Vector();
}

}  // namespace gsom
