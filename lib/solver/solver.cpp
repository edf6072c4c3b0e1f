#include "gsom/solver.hpp"

#include <optional>
#include <utility>

#include "base/settings.hpp"
#include "solver/engine.hpp"
#include "solver/losses/custom.hpp"
#include "solver/units.hpp"

namespace gsom {

/// The problem as it was given, and if its units are uneven, as it was last restated.
struct Solver::State {
  Engine given;
  std::optional<Units> units;
  std::optional<Engine> restated;

  State(const SparseMatrix& penalty, Options options) : given(penalty, std::move(options)) {}

  Solution solve(const Loss& loss, double beta, double sparsity, const Solution* start) {
    const Stopwatch clock;
    check_range("beta", Range::not_negative, beta);
    given.check_problem(loss, sparsity, start);
    std::optional<CustomLoss> custom;
    const auto* built_in = dynamic_cast<const Smooth*>(&loss);
    const Smooth& smooth = built_in ? *built_in : custom.emplace(loss);

    std::optional<Units> chosen = Units::choose(smooth, given.stacked());
    const double choosing = clock.seconds();
    if (!chosen) {
      Solution solution =
          given.solve(smooth, Vector::Constant(given.rows(), beta), sparsity, start);
      solution.summary.seconds += choosing;
      return solution;
    }
    Solution solution = solve_in(std::move(*chosen), smooth, beta, sparsity, start);
    solution.summary.seconds = clock.seconds();
    return solution;
  }

  Solution solve_in(Units chosen, const Smooth& loss, double beta, double sparsity,
                    const Solution* start) {
    if (!restated || chosen != units)
      restated.emplace(chosen.penalty(given.stacked()), given.options());
    const Units& in = units.emplace(std::move(chosen));
    if (const Constraints* bounds = given.constraints()) {
      restated->constrain({given.unknowns(), bounds->at_least().cwiseQuotient(in.of_unknowns()),
                           bounds->at_most().cwiseQuotient(in.of_unknowns())});
    }
    const auto changed = in.change_unknowns() ? loss.in_units(in.of_unknowns()) : nullptr;
    const Solution first = start ? in.restate(*start) : Solution();
    return in.undo(restated->solve(changed ? *changed : loss, in.row_weights(beta, sparsity), 0,
                                   start ? &first : nullptr),
                   given.stacked());
  }
};

Solver::Solver(const SparseMatrix& penalty, Options options)
    : state_(std::make_unique<State>(penalty, std::move(options))) {}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

void Solver::set_bounds(const Vector& at_least, const Vector& at_most) {
  state_->given.constrain({state_->given.unknowns(), at_least, at_most});
  state_->restated.reset();
}

Solution Solver::solve(const Loss& loss, double beta, double sparsity) {
  return state_->solve(loss, beta, sparsity, nullptr);
}

Solution Solver::solve(const Loss& loss, double beta, double sparsity, const Solution& start) {
  return state_->solve(loss, beta, sparsity, &start);
}

Solution solve(const Loss& loss, const SparseMatrix& penalty, double beta, double sparsity,
               const Options& options) {
  return Solver(penalty, options).solve(loss, beta, sparsity);
}

}  // namespace gsom
