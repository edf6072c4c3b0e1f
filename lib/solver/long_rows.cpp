#include "solver/long_rows.hpp"

#include <Eigen/Cholesky>
#include <cmath>
#include <utility>

#include "solver/tuning.hpp"

namespace gsom {

std::vector<int> LongRows::among(const SparseMatrix& rows) {
  using namespace tuning::newton;
  const double least =
      std::max<double>(least_long_row, std::cbrt(long_row_cube * static_cast<double>(rows.cols())));
  std::vector<int> found;
  const int* starts = rows.outerIndexPtr();
  for (int row = 0; row < rows.rows(); ++row) {
    if (starts[row + 1] - starts[row] > least) found.push_back(row);
  }
  return found;
}

std::unique_ptr<LongRows> LongRows::find(const SparseMatrix& rows) {
  std::vector<int> found = among(rows);
  if (found.empty() || found.size() > tuning::newton::most_long_rows) return nullptr;
  return std::make_unique<LongRows>(rows, std::move(found));
}

LongRows::LongRows(const SparseMatrix& rows, std::vector<int> long_rows)
    : places_(std::move(long_rows)), others_(rows), long_(std::ssize(places_), rows.cols()) {
  std::vector<char> is_long(rows.rows());
  for (int index = 0; index < long_.rows(); ++index) {
    is_long[places_[index]] = 1;
    long_.startVec(index);
    for (SparseMatrix::InnerIterator entry(rows, places_[index]); entry; ++entry) {
      long_.insertBack(index, entry.index()) = entry.value();
    }
  }
  long_.finalize();
  others_.prune([&](Eigen::Index row, Eigen::Index, double) { return is_long[row] == 0; });
}

bool LongRows::update(LinearSolver& solver, const Vector& weights) {
  weighted_ = long_;
  solved_.setZero(long_.cols(), long_.rows());
  for (int index = 0; index < long_.rows(); ++index) {
    weighted_.row(index) *= std::sqrt(weights[places_[index]]);
    if (weights[places_[index]] == 0) continue;
    Vector column = weighted_.row(index).transpose();
    if (!solver.solve(column)) return false;
    solved_.col(index) = column;
  }
  const DenseMatrix identity = DenseMatrix::Identity(long_.rows(), long_.rows());
  inverse_ = DenseMatrix(identity + weighted_ * solved_).ldlt().solve(identity);
  return inverse_.allFinite();
}

bool LongRows::solve(LinearSolver& solver, Vector& vector) const {
  if (!solver.solve(vector)) return false;
  // At the solution these equal V·vector. The formula finds it by subtracting nearly equal vectors
  // when W is large, so a second round mends what rounding has left between the two.
  Vector pulls = Vector::Zero(long_.rows());
  for (int round = 0; round < 2; ++round) {
    const Vector change = inverse_ * (weighted_ * vector - pulls);
    vector.noalias() -= solved_ * change;
    pulls += change;
  }
  return true;
}

}  // namespace gsom
