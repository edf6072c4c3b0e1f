#include "model/problems/blur.hpp"

#include <cmath>
#include <random>
#include <vector>

#include "support/catch.hpp"

namespace gsom {
namespace {

TEST_CASE("a blur's products are those of its matrix") {
  const int shape = GENERATE(0, 1, 2, 3);
  const bool gaps = GENERATE(false, true);
  std::mt19937 random(shape);
  const auto draw = [&] { return std::normal_distribution<double>()(random); };
  std::vector<double> values(5 * 7);
  for (double& value : values) value = gaps && random() % 4 == 0 ? std::nan("") : 0;
  const PixelGrid grid(5, 7, values);
  const DenseMatrix kernel = shape == 0   ? gaussian_kernel(2)  // Wider than the image.
                             : shape == 1 ? box_kernel(2)
                                          : DenseMatrix::NullaryExpr(4, shape == 2 ? 3 : 1, draw);
  const SparseMatrix matrix = grid.convolution(kernel);
  const LinearOperator blur = blur_operator(grid, kernel);
  const Vector x = Vector::NullaryExpr(grid.size(), draw);
  CHECK((blur.times(x) - matrix * x).norm() < 1e-12);
  CHECK((blur.transposed_times(x) - matrix.transpose() * x).norm() < 1e-12);
}

}  // namespace
}  // namespace gsom
