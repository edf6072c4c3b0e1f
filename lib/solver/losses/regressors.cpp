#include "solver/losses/regressors.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <type_traits>
#include <utility>

#include "base/fail.hpp"
#include "solver/losses/smooth.hpp"

namespace gsom {
namespace {

DenseMatrix merged_columns(const DenseMatrix& a, const std::vector<int>& labels, int count) {
  DenseMatrix sums = DenseMatrix::Zero(a.rows(), count);
  for (int j = 0; j < a.cols(); ++j) {
    if (labels[j] >= 0) sums.col(labels[j]) += a.col(j);
  }
  return sums;
}

SparseColumns merged_columns(const SparseColumns& a, const std::vector<int>& labels, int count) {
  // Each label's columns, as a linked list.
  constexpr int none = -1;
  std::vector<int> first(count, none), next(a.cols());
  Eigen::Index entries = 0;
  for (int j = static_cast<int>(a.cols()) - 1; j >= 0; --j) {
    if (labels[j] < 0) continue;
    next[j] = std::exchange(first[labels[j]], j);
    entries += a.col(j).nonZeros();
  }
  SparseColumns merged(a.rows(), count);
  merged.resizeNonZeros(entries);
  int *const rows = merged.innerIndexPtr(), end = 0;
  double* const values = merged.valuePtr();
  std::vector<int> last_label(a.rows(), none);
  std::vector<double> sums(a.rows());
  for (int label = 0; label < count; ++label) {
    const int start = end;
    if (const int j = first[label]; j != none && next[j] == none) {
      const int from = a.outerIndexPtr()[j], length = a.outerIndexPtr()[j + 1] - from;
      std::copy_n(a.innerIndexPtr() + from, length, rows + start);
      std::copy_n(a.valuePtr() + from, length, values + start);
      merged.outerIndexPtr()[label + 1] = end += length;
      continue;
    }
    for (int j = first[label]; j != none; j = next[j]) {
      for (SparseColumns::InnerIterator entry(a, j); entry; ++entry) {
        if (std::exchange(last_label[entry.index()], label) != label) rows[end++] = entry.index();
        sums[entry.index()] += entry.value();
      }
    }
    std::sort(rows + start, rows + end);
    for (int at = start; at < end; ++at) values[at] = std::exchange(sums[rows[at]], 0);
    merged.outerIndexPtr()[label + 1] = end;
  }
  merged.resizeNonZeros(end);
  return merged;
}

template <class Matrix>
class StoredRegressors final : public Regressors {
 public:
  explicit StoredRegressors(Matrix a) { a_.swap(a); }

  int rows() const override { return static_cast<int>(a_.rows()); }
  int columns() const override { return static_cast<int>(a_.cols()); }
  Vector times(const Vector& x) const override {
    // For a dense A, column by column is about half as fast for each, but skips the zeros.
    if (is_dense && 2 * (x.array() != 0).count() >= x.size()) return a_ * x;
    Vector sum = Vector::Zero(rows());
    for (int j = 0; j < columns(); ++j) {
      if (x[j] != 0) sum += x[j] * a_.col(j);
    }
    return sum;
  }
  Vector transposed_times(const Vector& r) const override { return a_.transpose() * r; }

  Vector column_squares(const Vector& weights) const override {
    if constexpr (is_dense) {
      Vector sums(columns());
      for (int j = 0; j < columns(); ++j) sums[j] = a_.col(j).cwiseAbs2().dot(weights);
      return sums;
    } else {
      return a_.cwiseAbs2().transpose() * weights;
    }
  }
  std::shared_ptr<const Regressors> scaled(const Vector& factors) const override {
    return std::make_shared<StoredRegressors>(Matrix(a_ * factors.asDiagonal()));
  }
  std::shared_ptr<const Regressors> merged(const std::vector<int>& labels,
                                           int count) const override {
    return std::make_shared<StoredRegressors>(merged_columns(a_, labels, count));
  }

  const DenseMatrix* dense() const override {
    if constexpr (is_dense) return &a_;
    return nullptr;
  }
  const SparseColumns* sparse() const override {
    if constexpr (!is_dense) return &a_;
    return nullptr;
  }

 private:
  static constexpr bool is_dense = std::is_same_v<Matrix, DenseMatrix>;
  Matrix a_;
};

Vector random_signs(int size, std::mt19937& random) {
  Vector signs(size);
  for (double& sign : signs) sign = random() % 2 == 0 ? 1 : -1;
  return signs;
}

class MatrixFreeRegressors final : public Regressors {
 public:
  MatrixFreeRegressors(LinearOperator a, Vector factors)
      : a_(std::move(a)), factors_(std::move(factors)) {}

  int rows() const override { return a_.rows; }
  int columns() const override { return a_.columns; }
  Vector times(const Vector& x) const override {
    return checked(a_.times(x.cwiseProduct(factors_)), x, rows(), "the product with A");
  }
  Vector transposed_times(const Vector& r) const override {
    return checked(a_.transposed_times(r), r, columns(), "the product with A's transpose")
        .cwiseProduct(factors_);
  }

  /// For random signs s, the square of each entry of Aᵀ·(√weights·s) has the mean that is sought.
  Vector column_squares(const Vector& weights) const override {
    constexpr int probes = 16;  // They give a column's length to within about a fifth.
    std::mt19937 random(rows());
    Vector sums = Vector::Zero(columns());
    for (int probe = 0; probe < probes; ++probe)
      sums += transposed_times(weights.cwiseSqrt().cwiseProduct(random_signs(rows(), random)))
                  .cwiseAbs2();
    return sums / probes;
  }
  std::shared_ptr<const Regressors> scaled(const Vector& factors) const override {
    return std::make_shared<MatrixFreeRegressors>(a_, factors_.cwiseProduct(factors));
  }
  std::shared_ptr<const Regressors> merged(const std::vector<int>& labels,
                                           int count) const override {
    const auto spread = [this, labels](const Vector& values) {
      Vector x(columns());
      for (int j = 0; j < x.size(); ++j) x[j] = labels[j] < 0 ? 0 : values[labels[j]];
      return times(x);
    };
    const auto gather = [this, labels, count](const Vector& r) {
      const Vector product = transposed_times(r);
      Vector sums = Vector::Zero(count);
      for (int j = 0; j < product.size(); ++j) {
        if (labels[j] >= 0) sums[labels[j]] += product[j];
      }
      return sums;
    };
    return std::make_shared<MatrixFreeRegressors>(LinearOperator{rows(), count, spread, gather},
                                                  Vector::Ones(count));
  }

  /// A wrong transpose is the usual slip, and the certificate would rest on it.
  void check_transpose() const {
    std::mt19937 random(columns());
    std::normal_distribution<double> normal;
    const Vector r = Vector::NullaryExpr(rows(), [&] { return normal(random); });
    const Vector back = transposed_times(r), squares = column_squares(Vector::Ones(rows()));
    // Each column gets an equal say, whatever its unit.
    const Vector x = (squares.array() > 0)
                         .select(squares.array().rsqrt(), 1)
                         .matrix()
                         .cwiseProduct(random_signs(columns(), random));
    const Vector forth = times(x);
    constexpr double tolerance = 1e-9;
    if (std::abs(forth.dot(r) - back.dot(x)) <= tolerance * forth.norm() * r.norm()) return;
    fail(
        "The operator's two products are not those of a matrix and its transpose, in double "
        "precision: for random x and r, (Ax)·r is {} but x·(Aᵀr) is {}.",
        forth.dot(r), back.dot(x));
  }

 private:
  static Vector checked(Vector product, const Vector& of, int size, std::string_view what) {
    if (product.size() != size)
      fail("The operator gave {} values for {}, where {} were expected.", product.size(), what,
           size);
    if (!std::isfinite(product.sum()) && of.allFinite()) check_finite(product, what);
    return product;
  }

  LinearOperator a_;
  Vector factors_;
};

}  // namespace

SparseMatrix Regressors::gram(const Vector& weights) const {
  if (const SparseColumns* a = sparse())
    return a->transpose() * SparseMatrix(weights.asDiagonal() * *a);
  DenseMatrix whole(columns(), columns());
  for (int j = 0; j < columns(); ++j)
    whole.col(j) = transposed_times(weights.cwiseProduct(times(Vector::Unit(columns(), j))));
  return whole.sparseView();
}

std::shared_ptr<const Regressors> make_regressors(DenseMatrix a) {
  if (!std::isfinite(a.sum())) check_finite(SparseMatrix(a.sparseView()), "A");
  return std::make_shared<StoredRegressors<DenseMatrix>>(std::move(a));
}

std::shared_ptr<const Regressors> make_regressors(const SparseMatrix& a) {
  auto design = std::make_shared<StoredRegressors<SparseColumns>>(SparseColumns(a));
  if (!std::isfinite(design->sparse()->coeffs().sum())) check_finite(a, "A");
  return design;
}

std::shared_ptr<const Regressors> make_regressors(LinearOperator a) {
  if (a.rows < 1 || a.columns < 1 || !a.times || !a.transposed_times)
    fail("An operator needs at least one row and one column, and both of its products.");
  const Vector ones = Vector::Ones(a.columns);
  auto design = std::make_shared<MatrixFreeRegressors>(std::move(a), ones);
  design->check_transpose();
  return design;
}

std::shared_ptr<const Regressors> hide_entries(const std::shared_ptr<const Regressors>& a) {
  return std::make_shared<MatrixFreeRegressors>(
      LinearOperator{a->rows(), a->columns(), [a](const Vector& x) { return a->times(x); },
                     [a](const Vector& r) { return a->transposed_times(r); }},
      Vector::Ones(a->columns()));
}

}  // namespace gsom
