#include "solver/engine.hpp"

#include <algorithm>
#include <optional>
#include <random>
#include <utility>

#include "base/fail.hpp"
#include "base/notice.hpp"
#include "base/settings.hpp"
#include "base/team.hpp"
#include "solver/confirmation.hpp"
#include "solver/general/general_route.hpp"
#include "solver/hubs/lifted_problem.hpp"
#include "solver/losses/regressors.hpp"
#include "solver/losses/separable.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

struct Minimiser {
  Status (*minimise)(const Task&, Iterate&);
  int usual_limit;
};

Minimiser minimiser_for(Method method, const Smooth& loss) {
  switch (method) {
    case Method::gsom_plain:
      return {minimise_by_plain_gsom, tuning::iterations::plain_gsom};
    case Method::admm:
      return {minimise_by_admm, tuning::iterations::admm};
    case Method::ipiano:
      return {minimise_by_ipiano, tuning::iterations::ipiano};
    case Method::gsom:
      break;
  }
  return loss.needs_models() ? Minimiser{minimise_by_models, tuning::iterations::by_models}
                             : Minimiser{minimise_convex, tuning::iterations::convex};
}

/// Minimises and confirms. If that fails, the default method tries again with solves that see the
/// loss's flattest directions.
Status minimise_and_confirm(const Task& task, const Minimiser& minimiser, Iterate& point) {
  task.newton.refine(false);
  Status status = minimiser.minimise(task, point);
  confirm(task, point);
  const auto design = task.loss.design();
  if (task.monitor.met(point.certificate) || task.monitor.halt() || !design ||
      design->matrix_free() || task.monitor.options().method != Method::gsom) {
    return status;
  }
  task.newton.refine(true);
  Iterate again{task.loss.start(), Vector::Zero(task.penalty.rows()), {}, {}};
  Task afresh = task;
  afresh.warm = false;
  status = minimiser.minimise(afresh, again);
  confirm(task, again);
  if (again.certificate.gap < point.certificate.gap) point = std::move(again);
  return status;
}

Options checked(Options options) {
  check_options(options);
  return options;
}

}  // namespace

Engine::Engine(const SparseMatrix& penalty, Options options, int linked_periods)
    : options_(checked(std::move(options))),
      stacked_(penalty, options_.threads),
      newton_(stacked_.matrix, options_, linked_periods) {
  if (!stacked_.matrix.coeffs().allFinite()) check_finite(penalty, "the penalty matrix");
  lifted_ = LiftedProblem::of(stacked_, options_);
  unreported_seconds_ = since_construction_.seconds();
}

Engine::~Engine() = default;

Penalty Engine::weighted(const Vector& row_weights, double sparsity) const {
  Vector weights(stacked_.matrix.rows());
  for (int row = 0; row < rows(); ++row) weights[row] = row_weights[stacked_.origin[row]];
  weights.tail(unknowns()).setConstant(sparsity);
  Penalty penalty(stacked_.matrix, weights, stacked_.narrow_values);
  penalty.constrain(constraints());
  return penalty;
}

void Engine::constrain(Constraints constraints) {
  if (constraints.rows().rows() == 0) return constraints_.reset();
  if (options_.method != Method::gsom) {
    refuse({"bounds", "Only the default solver keeps to bounds or to an order.",
            "Leave out " + setting("solver") + "."});
  }
  constraints_ = std::move(constraints);
}

Iterate Engine::first_point(const Task& task, const Solution* start) const {
  const Penalty& penalty = task.penalty;
  // A regression's own start takes several products with all of A, and working sets have no use
  // for it.
  const bool from_zero = options_.method == Method::gsom && task.loss.design() &&
                         choose_route(task) == Route::working_sets;
  Iterate point{start       ? start->x
                : from_zero ? Vector::Zero(unknowns())
                            : task.loss.start(),
                Vector::Zero(penalty.rows()),
                std::vector<char>(penalty.rows()),
                {}};
  if (start == nullptr) return point;
  for (int k = 0; k < penalty.rows(); ++k) {
    const int row = origin(penalty, k);
    const double share =
        row < rows() ? start->multipliers[row] : start->sparsity_multipliers[row - rows()];
    point.v[k] = std::isnan(share) ? 0 : penalty.weights()[k] * std::clamp(share, -1.0, 1.0);
  }
  return point;
}

Solution Engine::solution_at(const Penalty& penalty, Iterate point) const {
  Solution solution;
  solution.differences.resize(rows());
  solution.multipliers.resize(rows());
  solution.sparsity_multipliers.setZero(point.x.size());
  int k = 0;
  for (int row = 0; row < rows(); ++row) {
    const int place = stacked_.origin[row];
    if (k < penalty.rows() && penalty.source(k) == row) {
      solution.differences[place] = point.zero[k] != 0 ? 0 : point.difference(penalty.row(k));
      solution.multipliers[place] = point.v[k] / penalty.weights()[k];
      ++k;
    } else {
      solution.differences[place] = stacked_.matrix.row(row).dot(point.x);
      solution.multipliers[place] = 0;
    }
  }
  for (; k < penalty.rows(); ++k) {
    solution.sparsity_multipliers[penalty.source(k) - rows()] = point.v[k] / penalty.weights()[k];
  }
  solution.x = std::move(point.x);
  return solution;
}

void Engine::check_problem(const Loss& loss, double sparsity, const Solution* start) const {
  check_range("sparsity", Range::not_negative, sparsity);
  if (loss.size() != unknowns() || loss.size() == 0) {
    fail("The penalty has {} columns and the loss {} unknowns. They must agree, and not be 0.",
         unknowns(), loss.size());
  }
  if (start == nullptr) return;
  if (start->x.size() != loss.size() || start->multipliers.size() != rows() ||
      start->sparsity_multipliers.size() != loss.size()) {
    fail("The start has {} unknowns and {} multipliers, where {} and {} were expected.",
         start->x.size(), start->multipliers.size(), loss.size(), rows());
  }
  check_finite(start->x, "the start");
}

bool Engine::lifts(const Smooth& loss) const {
  return lifted_ && !constraints_ && !route_ && dynamic_cast<const Separable*>(&loss) != nullptr;
}

std::optional<Solution> Engine::solve_lifted(const Task& task, const Vector& row_weights,
                                             double sparsity, const Solution* start) {
  Solution found = lifted_->solve(task.loss, row_weights, sparsity, start, exact_zeros_);
  Iterate point = first_point(task, &found);
  Certifier(task.loss, task.penalty).certify(point);
  const bool halted =
      found.summary.status == Status::cancelled || found.summary.status == Status::iteration_limit;
  if (!halted && !task.monitor.met(point.certificate)) {
    task.monitor.count_in(found.summary);
    newton_.count_in(found.summary);
    return std::nullopt;
  }
  const Summary judged = task.monitor.summary(point.certificate, found.summary.status);
  found.summary.status = judged.status;
  found.summary.objective = judged.objective;
  found.summary.gap = judged.gap;
  found.summary.certificate = judged.certificate;
  return found;
}

Solution Engine::solve(const Smooth& smooth, const Vector& row_weights, double sparsity,
                       const Solution* start) {
  const Stopwatch clock;
  const Team team(options_.threads);
  check_problem(smooth, sparsity, start);
  const Minimiser minimiser = minimiser_for(options_.method, smooth);
  Monitor monitor(options_, minimiser.usual_limit);
  const Penalty penalty = weighted(row_weights, sparsity);
  const Task task{smooth, penalty, newton_, monitor, start != nullptr, exact_zeros_, route_};
  std::optional<Solution> solution =
      lifts(smooth) ? solve_lifted(task, row_weights, sparsity, start) : std::nullopt;
  if (!solution) {
    Iterate point = first_point(task, start);
    if (smooth.convex() && is_stiff_chain(task)) point.make_precise();
    const Status status = minimise_and_confirm(task, minimiser, point);
    Summary summary = monitor.summary(point.certificate, status);
    newton_.report(summary);
    solution = solution_at(penalty, std::move(point));
    solution->summary = std::move(summary);
  }
  solution->summary.seconds = clock.seconds() + std::exchange(unreported_seconds_, 0);
  return std::move(*solution);
}

double Engine::trace_on_face(const Smooth& loss, const Vector& row_weights, double sparsity,
                             const Solution& solution, const Vector& numerator,
                             const DenseMatrix& deducted) {
  if (lifts(loss))
    return lifted_->trace_on_face(loss, row_weights, sparsity, solution, numerator, deducted);
  const Team team(options_.threads);
  const Penalty penalty = weighted(row_weights, sparsity);
  Evaluation at;
  loss.evaluate(solution.x, at);
  Vector gamma;
  penalty.stiffness(at.curvature,
                    tuning::newton::least_curvature_in_stiffness * loss.scale().curvature, gamma);
  for (int k = 0; k < penalty.rows(); ++k) {
    const int row = origin(penalty, k);
    const double value = row < rows() ? solution.differences[row] : solution.x[row - rows()];
    gamma[k] *= value == 0 ? tuning::trace::holding_share * newton_.stiffness_limit() : 0;
  }
  for (int j = 0; constraints_ && j < unknowns(); ++j) {
    if (solution.x[j] == constraints_->at_least()[j] || solution.x[j] == constraints_->at_most()[j])
      at.curvature[j] +=
          tuning::trace::holding_share * newton_.stiffness_limit() * loss.scale().curvature;
  }
  bool solved = newton_.factor(loss, at, tuning::face::least_curvature * loss.scale().curvature,
                               penalty, gamma);

  const int size = loss.size();
  const bool exact = size <= tuning::trace::exact_size;
  const int probes = exact ? size
                           : std::clamp(tuning::trace::probed_entries / size,
                                        tuning::trace::fewest_probes, tuning::trace::most_probes);
  const Vector root = numerator.cwiseMax(0).cwiseSqrt();
  std::mt19937_64 random(options_.seed);
  double sum = 0;
  for (int probe = 0; probe < probes && solved; ++probe) {
    Vector right = root;
    for (int i = 0; i < size; ++i)
      right[i] *= exact ? (i == probe ? 1 : 0) : (random() % 2 == 0 ? 1 : -1);
    Vector left = right;
    solved = newton_.solve(left);
    sum += left.dot(right);
  }
  if (!exact) sum /= probes;
  for (const auto direction : deducted.colwise()) {
    Vector left = direction;
    solved = solved && newton_.solve(left);
    sum -= left.dot(direction);
  }
  Summary unreported;
  newton_.report(unreported);
  return solved ? sum : std::nan("");
}

}  // namespace gsom
