#include <nanobind/stl/vector.h>

#include <string>

#include "bindings.hpp"
#include "gsom/solver.hpp"
#include "model/problems/loss_factory.hpp"
#include "model/result_parts.hpp"

namespace gsom::python {
namespace {

Vector vector_from(nb::handle array) {
  const auto values = nb::cast<Flat<double>>(array);
  return Eigen::Map<const Vector>(values.data(), static_cast<Eigen::Index>(values.size()));
}

/// From (columns, data, indices, indptr), of a CSR matrix whose structure the package has checked.
SparseMatrix sparse_from(nb::handle parts) {
  const auto data = nb::cast<Flat<double>>(parts[1]);
  const auto columns = nb::cast<Flat<int>>(parts[2]);
  const auto starts = nb::cast<Flat<int>>(parts[3]);
  return Eigen::Map<const SparseMatrix>(static_cast<int>(starts.size()) - 1,
                                        nb::cast<int>(parts[0]), static_cast<int>(data.size()),
                                        starts.data(), columns.data(), data.data());
}

DenseMatrix dense_from(nb::handle array) {
  using ByColumns = nb::ndarray<const double, nb::ndim<2>, nb::f_contig, nb::device::cpu>;
  const auto values = nb::cast<ByColumns>(array);
  return Eigen::Map<const DenseMatrix>(values.data(), static_cast<Eigen::Index>(values.shape(0)),
                                       static_cast<Eigen::Index>(values.shape(1)));
}

nb::object array_of(const Vector& vector) {
  return to_numpy(std::vector(vector.begin(), vector.end()));
}

/// From an object with `shape`, `times` and `transposed_times`, which must outlive the result.
LinearOperator operator_from(nb::handle source) {
  const auto product = [source](const char* name) {
    return [source, name](const Vector& vector) {
      const nb::gil_scoped_acquire locked;
      return vector_from(source.attr(name)(array_of(vector)));
    };
  };
  return {nb::cast<int>(source.attr("shape")[0]), nb::cast<int>(source.attr("shape")[1]),
          product("times"), product("transposed_times")};
}

AnyMatrix matrix_from(nb::handle value) {
  if (value.is_none()) return {};
  if (nb::isinstance<nb::tuple>(value)) return sparse_from(value);
  if (nb::hasattr(value, "transposed_times")) return operator_from(value);
  return dense_from(value);
}

std::string choose_loss(const std::string& name, const std::vector<std::string>& given) {
  return naming_errors(nb::none(), [&] {
    return std::string(loss_taking(name, {given.begin(), given.end()}));
  });
}

/// Everything in `problem` is copied while the GIL is held. An array that was not given is empty.
nb::dict solve_problem(const std::string& loss, const nb::dict& problem, double beta,
                       double sparsity, const nb::dict& settings) {
  const auto vector = [&](const char* name) { return vector_from(problem[name]); };
  LossParts parts{vector("signal"), vector("column"),
                  nb::cast<std::optional<double>>(problem["scale"]),
                  matrix_from(problem["matrix"])};
  const SparseMatrix rows = sparse_from(problem["penalty"]);
  const Vector at_least = vector("at_least"), at_most = vector("at_most");
  const Solution start{vector("x"), {}, vector("multipliers"), vector("sparsity_multipliers"), {}};
  const auto chosen = settings_from<Options>(settings);
  const Solution solution = naming_errors(nb::none(), [&] {
    return run_interruptibly(chosen, [&](const Options& options) {
      const auto made = make_loss(loss, std::move(parts));
      Solver solver(rows, options);
      solver.set_bounds(at_least, at_most);
      return start.x.size() > 0 ? solver.solve(*made, beta, sparsity, start)
                                : solver.solve(*made, beta, sparsity);
    });
  });
  Notices notices;
  note_convergence(chosen, solution.summary, notices);

  nb::dict fields = describe(solution.summary);
  fields["x"] = array_of(solution.x);
  fields["differences"] = array_of(solution.differences);
  fields["multipliers"] = array_of(solution.multipliers);
  fields["sparsity_multipliers"] = array_of(solution.sparsity_multipliers);
  fields["said"] = say(notices, wording_with(nb::none()));
  return fields;
}

}  // namespace

void bind_solve(nb::module_& module) {
  module.def("choose_loss", choose_loss);
  module.def("solve", solve_problem);
}

}  // namespace gsom::python
