#include "model/problems/blur.hpp"

#include <cmath>
#include <memory>
#include <span>
#include <vector>

namespace gsom {
namespace blur {
namespace {

using Image = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// The convolution of a mirrored image, or its transpose.
Image convolve(const Image& image, const DenseMatrix& kernel, bool transposed) {
  const auto rows = static_cast<int>(image.rows()), columns = static_cast<int>(image.cols());
  const auto height = static_cast<int>(kernel.rows()), width = static_cast<int>(kernel.cols());
  // A row is padded with its mirror image, so that each tap takes one stretch of it.
  Eigen::RowVectorXd padded(columns + width - 1);
  std::vector<int> sources(padded.size());
  for (int at = 0; at < padded.size(); ++at)
    sources[at] = mirrored_index(at + width / 2 - (width - 1), columns);
  Image result = Image::Zero(rows, columns);
  for (int row = 0; row < rows; ++row) {
    for (int i = 0; i < height; ++i) {
      const int other = mirrored_index(row + height / 2 - i, rows);
      if (width == 1) {
        result.row(transposed ? other : row) += kernel(i, 0) * image.row(transposed ? row : other);
      } else if (transposed) {
        padded.setZero();
        for (int j = 0; j < width; ++j)
          padded.segment(width - 1 - j, columns) += kernel(i, j) * image.row(row);
        for (int at = 0; at < padded.size(); ++at) result(other, sources[at]) += padded[at];
      } else {
        for (int at = 0; at < padded.size(); ++at) padded[at] = image(other, sources[at]);
        for (int j = 0; j < width; ++j)
          result.row(row) += kernel(i, j) * padded.segment(width - 1 - j, columns);
      }
    }
  }
  return result;
}

/// A column and a row whose product is the kernel, as for a Gaussian or a box, or else the kernel.
std::vector<DenseMatrix> factors_of(const DenseMatrix& kernel) {
  constexpr double rounding = 1e-15;
  Eigen::Index row = 0, column = 0;
  const double largest = kernel.cwiseAbs().maxCoeff(&row, &column);
  const DenseMatrix down = kernel.col(column), across = kernel.row(row) / kernel(row, column);
  if ((down.lazyProduct(across) - kernel).cwiseAbs().maxCoeff() <= rounding * largest)
    return {down, across};
  return {kernel};
}

class Blur {
 public:
  Blur(const PixelGrid& grid, const DenseMatrix& kernel)
      : grid_(grid), factors_(factors_of(kernel)) {
    if (grid.size() == grid.rows() * grid.columns()) return;
    Image gaps = Image::Ones(grid.rows(), grid.columns());
    grid.scatter(Vector::Zero(grid.size()), pixels(gaps));
    gaps = convolve(gaps, kernel, false);
    weight_of_gaps_ = grid.gather(pixels(gaps));
  }

  Vector apply(const Vector& x, bool transposed) const {
    Image image = Image::Zero(grid_.rows(), grid_.columns());
    grid_.scatter(x, pixels(image));
    for (const DenseMatrix& factor : factors_) image = convolve(image, factor, transposed);
    Vector result = grid_.gather(pixels(image));
    if (weight_of_gaps_.size() > 0) result += weight_of_gaps_.cwiseProduct(x);
    return result;
  }

 private:
  static std::span<double> pixels(Image& image) {
    return {image.data(), image.data() + image.size()};
  }

  PixelGrid grid_;
  std::vector<DenseMatrix> factors_;
  Vector
      weight_of_gaps_;  ///< Around each pixel, which stands in for them. Empty if there are none.
};

}  // namespace
}  // namespace blur

LinearOperator blur_operator(const PixelGrid& grid, const DenseMatrix& kernel) {
  const auto shared = std::make_shared<const blur::Blur>(grid, kernel);
  return {grid.size(), grid.size(), [shared](const Vector& x) { return shared->apply(x, false); },
          [shared](const Vector& r) { return shared->apply(r, true); }};
}

}  // namespace gsom
