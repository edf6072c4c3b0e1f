#include "solver/general/all_rows.hpp"

#include "solver/constraints.hpp"

namespace gsom {

AllRows::AllRows(const Task& task) : weights(task.penalty.weights()) {
  const Penalty& penalty = task.penalty;
  const Constraints* constraints = penalty.constraints();
  const Eigen::Index constrained = constraints ? constraints->rows().rows() : 0;
  matrix.resize(penalty.rows() + constrained, penalty.unknowns());
  int row = 0;
  const auto append = [&](const SparseMatrix& from, int source) {
    matrix.startVec(row);
    for (SparseMatrix::InnerIterator entry(from, source); entry; ++entry)
      matrix.insertBack(row, entry.index()) = entry.value();
    ++row;
  };
  for (int k = 0; k < penalty.rows(); ++k) append(penalty.matrix(), penalty.source(k));
  for (int k = 0; k < constrained; ++k) append(constraints->rows(), k);
  matrix.finalize();
  offsets.setZero(count());
  if (constraints) offsets.tail(constrained) = constraints->offsets();
  lengths = (matrix.cwiseAbs2() * Vector::Ones(matrix.cols())).cwiseSqrt();
  for (double& length : lengths) length = std::exp2(std::round(std::log2(length)));
}

Vector AllRows::values(const WideVector& x) const {
  Vector result(count());
  for (int k = 0; k < count(); ++k) {
    Wide sum{-offsets[k]};
    for (SparseMatrix::InnerIterator entry(matrix, k); entry; ++entry)
      sum.add_product(entry.value(), x[entry.index()]);
    result[k] = sum.rounded();
  }
  return result;
}

Vector AllRows::residual(const Vector& gradient, const WideVector& v) const {
  WideVector sums(gradient);
  for (int k = 0; k < count(); ++k) {
    for (SparseMatrix::InnerIterator entry(matrix, k); entry; ++entry)
      sums.add_product(entry.index(), entry.value(), v[k]);
  }
  return sums.rounded();
}

Iterate AllRows::iterate(const WideVector& x, const WideVector& v) const {
  return {.x = x.high,
          .v = v.high.head(penalised()),
          .zero = std::vector<char>(penalised()),
          .certificate = {},
          .reactions = -v.high.tail(count() - penalised()),
          .x_rest = x.low,
          .v_rest = v.low.head(penalised())};
}

}  // namespace gsom
