#include "linear/dense_algebra.hpp"

#include "linear/armadillo.hpp"

namespace gsom::dense {
namespace {

arma::mat view_of(const DenseMatrix& matrix) {
  return {const_cast<double*>(matrix.data()), static_cast<arma::uword>(matrix.rows()),
          static_cast<arma::uword>(matrix.cols()), false, true};
}

DenseMatrix copy_of(const arma::mat& matrix) {
  return DenseMatrix::Map(matrix.memptr(), static_cast<Eigen::Index>(matrix.n_rows),
                          static_cast<Eigen::Index>(matrix.n_cols));
}

}  // namespace

DenseMatrix product(const DenseMatrix& left, const DenseMatrix& right) {
  return copy_of(view_of(left) * view_of(right));
}

DenseMatrix product_transposed(const DenseMatrix& left, const DenseMatrix& right) {
  return copy_of(view_of(left) * view_of(right).t());
}

bool root_of(const DenseMatrix& matrix, Root& root) {
  arma::mat lower, inverse;
  if (!matrix.allFinite() || !arma::chol(lower, arma::symmatl(view_of(matrix)), "lower") ||
      !arma::inv(inverse, arma::trimatl(lower)))
    return false;
  root = {copy_of(lower), copy_of(inverse)};
  return true;
}

bool eigenpairs_of(const DenseMatrix& matrix, Vector& values, DenseMatrix& vectors) {
  arma::vec found_values;
  arma::mat found_vectors;
  if (!matrix.allFinite() ||
      !arma::eig_sym(found_values, found_vectors, arma::mat(arma::symmatl(view_of(matrix)))))
    return false;
  values = copy_of(found_values);
  vectors = copy_of(found_vectors);
  return true;
}

// Armadillo's own products would first copy the rows out.
void multiply_rows(const float* source, std::ptrdiff_t source_step, int rows,
                   const Eigen::MatrixXf& square, float* target, std::ptrdiff_t target_step) {
  using Int = arma::blas_int;
  const Int height = rows, size = static_cast<Int>(square.rows());
  const auto from = static_cast<Int>(source_step), to = static_cast<Int>(target_step);
  const float one = 1, zero = 0;
  arma::blas::gemm("N", "N", &height, &size, &size, &one, source, &from, square.data(), &size,
                   &zero, target, &to);
}

}  // namespace gsom::dense
