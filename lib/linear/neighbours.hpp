#pragma once

#include "gsom/matrix.hpp"

namespace gsom {

/// For each unknown, the others with which it shares a row of C: the pattern of CᵀC.
struct Neighbours {
  Eigen::VectorXi starts;  ///< Of each unknown's list, and then their end.
  Eigen::VectorXi lists;
};

Neighbours neighbours_in(const SparseMatrix& rows);

}  // namespace gsom
