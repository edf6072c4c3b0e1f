#pragma once

#include "gsom/loss.hpp"
#include "model/problems/pixel_grid.hpp"

namespace gsom {

/// PixelGrid::convolution() by its products alone, in memory that does not grow with the kernel.
LinearOperator blur_operator(const PixelGrid& grid, const DenseMatrix& kernel);

}  // namespace gsom
