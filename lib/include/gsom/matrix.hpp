#pragma once

#include <Eigen/SparseCore>

namespace gsom {

using Vector = Eigen::VectorXd;
using DenseMatrix = Eigen::MatrixXd;
/// Stored by rows, since a penalty is a list of rows.
using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor, int>;

}  // namespace gsom
