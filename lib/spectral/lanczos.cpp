#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <random>

#include "base/fail.hpp"
#include "linear/armadillo.hpp"
#include "linear/blas_threads.hpp"
#include "linear/ordering/fill_guess.hpp"
#include "spectral/checks.hpp"
#include "spectral/eigenpairs.hpp"
#include "spectral/polynomial_filter.hpp"

namespace gsom::spectral {
namespace {

using Transform = std::function<void(Vector&)>;

/// A function of L whose largest eigenvalues belong to L's lowest, and lie far apart, away from the
/// null mode and the modes found so far. Armadillo fixes the public names.
class Deflated {
 public:
  const arma::uword n_rows;

  Deflated(const Component& component, const Transform& transform, const DenseMatrix& found,
           const SpectralOptions& options)
      : n_rows(component.size()),
        component_(component),
        transform_(transform),
        found_(found),
        options_(options) {}

  void perform_op(const double* in, double* out) const {
    poll(options_);
    Vector vector = Vector::Map(in, component_.size());
    deflate(vector);
    transform_(vector);
    deflate(vector);
    Vector::Map(out, vector.size()) = vector;
  }

  void deflate(Vector& vector) const {
    vector -= component_.null_mode.dot(vector) * component_.null_mode;
    if (found_.cols() > 0) vector -= found_ * (found_.transpose() * vector);
  }

 private:
  const Component& component_;
  const Transform& transform_;
  const DenseMatrix& found_;
  const SpectralOptions& options_;
};

Eigenpairs run_lanczos(Deflated& transformed, const Component& component, int count,
                       std::mt19937_64& random) {
  constexpr int spare_vectors = 20, most_restarts = 300;
  constexpr double tolerance = 1e-13;
  // The restarted Lanczos method behind arma::eigs_sym, which itself takes only a stored matrix.
  namespace lanczos = arma::newarp;
  const SerialBlas serial;
  lanczos::SymEigsSolver<double, lanczos::EigsSelect::LARGEST_ALGE, Deflated> solver(
      transformed, count, std::min(component.size() - 1, count + std::max(count, spare_vectors)));
  Vector start(component.size());
  for (double& entry : start) entry = std::normal_distribution<double>()(random);
  transformed.deflate(start);
  solver.init(start.data());
  const auto found = static_cast<int>(solver.compute(most_restarts, tolerance));

  Eigenpairs pairs{Vector(found), DenseMatrix(component.size(), found), found == count};
  const arma::mat vectors = solver.eigenvectors();
  for (Eigen::Index i = 0; i < pairs.values.size(); ++i) {
    Vector vector = Vector::Map(vectors.colptr(i), component.size());
    transformed.deflate(vector);
    vector.normalize();
    pairs.vectors.col(i) = vector;
    pairs.values[i] = std::max(0.0, vector.dot(component.laplacian * vector));
  }
  return pairs;
}

/// Keeps the lowest `count` of both.
void merge_lowest(Eigenpairs& pairs, const Eigenpairs& more, int count) {
  const auto old = pairs.values.size();
  const auto value = [&](Eigen::Index i) {
    return i < old ? pairs.values[i] : more.values[i - old];
  };
  std::vector<Eigen::Index> order(old + more.values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, value);
  order.resize(std::min<std::size_t>(order.size(), count));
  Eigenpairs merged{Vector(order.size()), DenseMatrix(more.vectors.rows(), order.size())};
  for (Eigen::Index at = 0; const Eigen::Index i : order) {
    merged.values[at] = value(i);
    merged.vectors.col(at++) =
        i < old ? std::as_const(pairs).vectors.col(i) : more.vectors.col(i - old);
  }
  pairs = std::move(merged);
}

/// It may find fewer than `count`.
Eigenpairs lowest_under(const Transform& transform, const Component& component, int count,
                        const SpectralOptions& options) {
  Eigenpairs pairs;
  Deflated transformed(component, transform, pairs.vectors, options);
  std::mt19937_64 random(0);
  // One start vector can miss the repeats of an eigenvalue, which regular grids are full of. So
  // look again away from what was found, until nothing lower turns up.
  constexpr double same_value = 1e-10;
  for (int wanted = count, round = 0; round <= count + 1; ++round) {
    const Eigenpairs more = run_lanczos(transformed, component, wanted, random);
    const bool full = pairs.values.size() == count;
    if (more.values.size() == 0) break;
    if (full && more.values.minCoeff() >= pairs.values[count - 1] * (1 - same_value)) return pairs;
    merge_lowest(pairs, more, count);
    wanted = std::max(count - static_cast<int>(pairs.values.size()), std::min(1 + round, count));
  }
  pairs.converged = false;
  return pairs;
}

/// The polynomial, if it is likely to find the modes sooner than a factor would.
std::optional<PolynomialFilter> cheaper_than_a_factor(const Component& component, int count) {
  // Lanczos takes about this many steps, and so many more for each mode. An entry of a sparse
  // product or solve takes as long as this many flops of a factorisation.
  constexpr double first_steps = 100, steps_per_mode = 5, flops_per_entry = 25;
  // Under the polynomial it takes about this many times as many.
  constexpr double slower = 2;
  const SparseMatrix links = component.laplacian.triangularView<Eigen::StrictlyLower>();
  const SparseMatrix both_ways = links + SparseMatrix(links.transpose());
  Neighbours graph{Eigen::VectorXi::Map(both_ways.outerIndexPtr(), both_ways.rows() + 1),
                   Eigen::VectorXi::Map(both_ways.innerIndexPtr(), both_ways.nonZeros())};
  const double steps = first_steps + steps_per_mode * count;
  // A factor's dense block has about this many entries, and a solve reads them twice.
  const auto price_of_factor = [&](double flops) {
    return flops + flops_per_entry * steps * std::pow(3 * flops, 2.0 / 3);
  };
  // Spare modes lie on the slope too, since the search goes on past those that are wanted.
  PolynomialFilter polynomial(component, 2 * count);
  const double price = flops_per_entry * slower * steps * polynomial.work();
  if (price > price_of_factor(guess_factor_flops(graph)) ||
      price > price_of_factor(order_by_minimum_degree(std::move(graph)).flops))
    return std::nullopt;
  return polynomial;
}

}  // namespace

Eigenpairs lowest_pairs(const Component& component, int count, const SpectralOptions& options) {
  constexpr double copies = 5;  // The Lanczos basis and its restart, and the result.
  check_room(copies * component.size() * count,
             fmt::format("Finding {} modes of {} nodes", count, component.size()));
  if (const auto polynomial = cheaper_than_a_factor(component, count)) {
    Eigenpairs pairs = lowest_under([&](Vector& vector) { vector = (*polynomial)(vector); },
                                    component, count, options);
    if (pairs.converged) return pairs;
  }
  // Otherwise (L + σI)⁻¹, with σ just enough of the largest degree to survive the factor's
  // rounding.
  constexpr double shift = 1e-11;
  const double scale = component.laplacian.diagonal().maxCoeff();
  const ShiftedFactor factor(component.laplacian,
                             Vector::Constant(component.size(), shift * scale));
  Eigenpairs pairs = lowest_under([&](Vector& vector) { factor.solve(vector *= scale); }, component,
                                  count, options);
  if (pairs.values.size() < count) {
    fail("Only {} of {} modes could be told apart. Ask for fewer, or use the other Laplacian.",
         pairs.values.size(), count);
  }
  return pairs;
}

}  // namespace gsom::spectral
