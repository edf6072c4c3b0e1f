#include "model/posterior/laws/lanes.hpp"

#include <Eigen/Cholesky>

#include "model/posterior/laws/normal.hpp"

namespace gsom::posterior {

RandomLanes::RandomLanes(std::uint64_t key) : key_(mixed(key)) {
  static const Eigen::VectorXf quantiles = [] {
    Vector values(levels);
    for (int level = 0; level < levels / 2; ++level) {
      values[level] = normal_quantile((level + 0.5) / levels);
      values[levels - 1 - level] = -values[level];
    }
    return Eigen::VectorXf((values * std::sqrt(levels) / values.norm()).cast<float>());
  }();
  quantiles_ = quantiles.data();
}

DenseMatrix RandomLanes::correlated(const DenseMatrix& covariance) const {
  DenseMatrix numbers(covariance.rows(), lanes);
  for (int row = 0; row < numbers.rows(); ++row) numbers.row(row) = (*this)(row).cast<double>();
  const Eigen::LDLT<DenseMatrix> factor(covariance);
  numbers = factor.vectorD().cwiseMax(0).cwiseSqrt().asDiagonal() * numbers;
  return factor.transpositionsP().transpose() *
         DenseMatrix(factor.matrixL()).lazyProduct(numbers).eval();
}

}  // namespace gsom::posterior
