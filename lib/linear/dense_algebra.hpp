#pragma once

#include <cstddef>

#include "gsom/matrix.hpp"

/// Dense products and decompositions by BLAS and LAPACK, which are several times as fast as Eigen's
/// own on the plain instruction set that we compile for. Hold a SerialBlas while calling them.
namespace gsom::dense {

DenseMatrix product(const DenseMatrix& left, const DenseMatrix& right);
/// left·rightᵀ.
DenseMatrix product_transposed(const DenseMatrix& left, const DenseMatrix& right);

/// A positive definite matrix as lower·lowerᵀ.
struct Root {
  DenseMatrix lower, inverse;
};
/// False if the matrix is not numerically positive definite.
bool root_of(const DenseMatrix& matrix, Root& root);

/// Of a symmetric matrix, with the values rising. False if they could not be found.
bool eigenpairs_of(const DenseMatrix& matrix, Vector& values, DenseMatrix& vectors);

/// target = source·square, where `rows` rows of matrices that are stored by columns take part, and
/// the steps are the distances between their columns.
void multiply_rows(const float* source, std::ptrdiff_t source_step, int rows,
                   const Eigen::MatrixXf& square, float* target, std::ptrdiff_t target_step);

}  // namespace gsom::dense
