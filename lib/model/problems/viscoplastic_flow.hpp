#pragma once

#include "gsom/matrix.hpp"

namespace gsom {

/// Flow along a square pipe, as ½uᵀAu − bᵀu + β‖Cu‖₁ on the interior points of the unit square,
/// row by row, with u = 0 on the wall.
struct ViscoplasticFlow {
  SparseMatrix laplacian;  ///< A: five points, over h².
  Vector force;            ///< b.
  SparseMatrix gradient;   ///< C: backward differences over h, in both directions.
};

inline constexpr int largest_flow_grid = 4000;

/// `grid` points a side, from 1 to largest_flow_grid, so that h = 1/(grid + 1).
ViscoplasticFlow viscoplastic_flow(int grid, double force);

}  // namespace gsom
