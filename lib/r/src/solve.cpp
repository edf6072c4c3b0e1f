#include "bindings.hpp"
#include "gsom/solver.hpp"
#include "model/problems/loss_factory.hpp"
#include "model/result_parts.hpp"

namespace gsom::r {
namespace {

Vector vector_of(SEXP values) {
  const auto numbers = vector_from<double>(values);
  return Vector::Map(numbers.data(), std::ssize(numbers));
}

std::vector<double> numbers_of(const Vector& column) { return {column.begin(), column.end()}; }

/// From a list of `dim`, and of the entries' `i`, `j` and `x`, which the package has checked.
SparseMatrix sparse_from(const cpp11::list& parts) {
  const auto size = vector_from<int>(parts["dim"]);
  const auto rows = vector_from<int>(parts["i"]), columns = vector_from<int>(parts["j"]);
  const auto values = vector_from<double>(parts["x"]);
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(values.size());
  for (std::size_t at = 0; at < values.size(); ++at)
    entries.emplace_back(rows.at(at) - 1, columns.at(at) - 1, values[at]);
  SparseMatrix matrix(size.at(0), size.at(1));
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

AnyMatrix matrix_from(SEXP given) {
  if (Rf_isNull(given)) return {};
  if (!Rf_isMatrix(given)) return sparse_from(given);
  return DenseMatrix(vector_of(given).reshaped(Rf_nrows(given), Rf_ncols(given)));
}

}  // namespace

Record solve_problem(const cpp11::list& request, Notices& notices) {
  Settings settings(request["settings"]);
  LossParts parts{
      vector_of(request["y"]), vector_of(request["column"]), {}, matrix_from(request["matrix"])};
  std::string name;
  double beta = 0, sparsity = 0;
  settings.take("loss", name);
  settings.take("beta", beta);
  settings.take("sparsity", sparsity);
  settings.take("scale", parts.scale);
  const auto chosen = settings.take_all<Options>();
  settings.refuse_unknown();
  const auto given = vector_from<std::string>(request["given"]);
  const std::string_view loss_name = loss_taking(name, {given.begin(), given.end()});
  const auto loss = make_loss(loss_name, std::move(parts));
  const SparseMatrix penalty = sparse_from(request["penalty"]);
  const Solution solution = run_interruptibly(chosen, [&](const Options& options) {
    Solver solver(penalty, options);
    solver.set_bounds(vector_of(request["at_least"]), vector_of(request["at_most"]));
    return solver.solve(*loss, beta, sparsity);
  });
  const Summary& summary = solution.summary;
  note_convergence(chosen, summary, notices);
  return Record()
      .add("x", numbers_of(solution.x))
      .add("differences", numbers_of(solution.differences))
      .add("multipliers", numbers_of(solution.multipliers))
      .add("sparsity_multipliers", numbers_of(solution.sparsity_multipliers))
      .add("loss", loss_name)
      .add("status", name_of(summary.status))
      .add("converged", summary.status == Status::converged)
      .add("objective", summary.objective)
      .add("gap", summary.gap)
      .add("certificate", summary.certificate)
      .add("iterations", summary.iterations);
}

}  // namespace gsom::r
