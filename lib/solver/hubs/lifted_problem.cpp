#include "solver/hubs/lifted_problem.hpp"

#include <utility>

#include "solver/hubs/lifted_loss.hpp"

namespace gsom {
namespace {

/// The identity's rows for x go below the others, since α must not pull on t.
SparseMatrix with_sparsity_rows(SparseMatrix lifted, int unknowns) {
  const auto rows = static_cast<int>(lifted.rows());
  SparseMatrix identity(unknowns, lifted.cols());
  for (int j = 0; j < unknowns; ++j) {
    identity.startVec(j);
    identity.insertBack(j, j) = 1;
  }
  identity.finalize();
  lifted.conservativeResize(rows + unknowns, lifted.cols());
  lifted.bottomRows(unknowns) = identity;
  return lifted;
}

}  // namespace

std::unique_ptr<LiftedProblem> LiftedProblem::of(const StackedRows& stacked,
                                                 const Options& options) {
  if (options.method != Method::gsom || options.linear_method > LinearMethod::cholesky)
    return nullptr;
  std::optional<HubRows> hubs = HubRows::find(stacked);
  return hubs ? std::make_unique<LiftedProblem>(*hubs, options) : nullptr;
}

LiftedProblem::LiftedProblem(const HubRows& hubs, const Options& options)
    : shared_(hubs.shared),
      multiples_(
          hubs.lifted.topRightCorner(hubs.lifted.rows() - hubs.count(), hubs.count()).transpose()),
      engine_(with_sparsity_rows(hubs.lifted, static_cast<int>(shared_.cols())), options) {}

Vector LiftedProblem::lift_weights(const Vector& row_weights, double sparsity) const {
  Vector weights(engine_.rows());
  weights << row_weights, tuning::hubs::holding_weight * (multiples_.cwiseAbs() * row_weights),
      Vector::Constant(shared_.cols(), sparsity);
  return weights;
}

Solution LiftedProblem::lift(const Solution& given, const Vector& weights) const {
  const Eigen::Index rows = multiples_.cols(), hubs = shared_.rows();
  const Vector pulls = multiples_ * given.multipliers.cwiseProduct(weights.head(rows));
  Solution lifted;
  lifted.x.resize(engine_.unknowns());
  lifted.x << given.x, shared_ * given.x;
  lifted.multipliers.resize(engine_.rows());
  lifted.multipliers << given.multipliers, pulls.cwiseQuotient(weights.segment(rows, hubs)),
      given.sparsity_multipliers;
  lifted.sparsity_multipliers.setZero(engine_.unknowns());
  return lifted;
}

Solution LiftedProblem::solve(const Smooth& loss, const Vector& row_weights, double sparsity,
                              const Solution* start, bool exact_zeros) {
  if (!exact_zeros) engine_.skip_exact_zeros();
  const Vector weights = lift_weights(row_weights, sparsity);
  const Solution first = start ? lift(*start, weights) : Solution();
  const LiftedLoss lifted_loss(dynamic_cast<const Separable&>(loss), shared_ * loss.start());
  Solution found = engine_.solve(lifted_loss, weights, 0, start ? &first : nullptr);
  return {found.x.head(loss.size()), found.differences.head(row_weights.size()),
          found.multipliers.head(row_weights.size()), found.multipliers.tail(loss.size()),
          std::move(found.summary)};
}

double LiftedProblem::trace_on_face(const Smooth& loss, const Vector& row_weights, double sparsity,
                                    const Solution& solution, const Vector& numerator,
                                    const DenseMatrix& deducted) {
  const Vector weights = lift_weights(row_weights, sparsity), none = Vector::Zero(shared_.rows());
  Solution lifted = lift(solution, weights);
  lifted.differences.resize(engine_.rows());
  lifted.differences << solution.differences, none, solution.x;
  Vector longer = numerator;
  longer.conservativeResizeLike(Vector::Zero(engine_.unknowns()));
  DenseMatrix taller = DenseMatrix::Zero(engine_.unknowns(), deducted.cols());
  taller.topRows(deducted.rows()) = deducted;
  return engine_.trace_on_face(LiftedLoss(dynamic_cast<const Separable&>(loss), none), weights, 0,
                               lifted, longer, taller);
}

}  // namespace gsom
