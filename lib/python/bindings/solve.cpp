#include <functional>
#include <string>

#include "bindings.hpp"
#include "gsom/solver.hpp"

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

/// Copies the data now, and returns what makes the loss from it later, without the GIL.
std::function<std::unique_ptr<Loss>()> loss_maker(const std::string& name, nb::handle signal,
                                                  nb::handle extra) {
  const auto with = [&](auto second, auto make) {
    return [y = vector_from(signal), second = std::move(second), make] { return make(y, second); };
  };
  if (name == "gaussian") return with(vector_from(extra), gaussian_loss);
  if (name == "poisson") return with(vector_from(extra), poisson_loss);
  if (name == "binomial") return with(vector_from(extra), binomial_loss);
  if (name == "cauchy") return with(nb::cast<double>(extra), cauchy_loss);
  if (name == "quadratic") {
    return with(sparse_from(extra), [](auto& b, auto& a) { return quadratic_loss(a, b); });
  }
  const auto least_squares = [](auto& y, auto& a) { return least_squares_loss(a, y); };
  if (nb::isinstance<nb::tuple>(extra)) return with(sparse_from(extra), least_squares);
  return with(dense_from(extra), least_squares);
}

nb::dict solve_problem(const std::string& loss, nb::handle signal, nb::handle extra,
                       const nb::tuple& penalty, double beta, double sparsity,
                       const nb::dict& settings) {
  const auto make_loss = loss_maker(loss, signal, extra);
  const SparseMatrix rows = sparse_from(penalty);
  const Solution solution = run_interruptibly(options_from(settings), [&](const Options& options) {
    return solve(*make_loss(), rows, beta, sparsity, options);
  });

  const auto array = [](const Vector& v) {
    return to_numpy(std::vector(v.data(), v.data() + v.size()));
  };
  nb::dict fields = describe(solution.summary);
  fields["x"] = array(solution.x);
  fields["differences"] = array(solution.differences);
  fields["multipliers"] = array(solution.multipliers);
  fields["sparsity_multipliers"] = array(solution.sparsity_multipliers);
  return fields;
}

}  // namespace

void bind_solve(nb::module_& module) { module.def("solve", solve_problem); }

}  // namespace gsom::python
