#include "model/problems/pixel_grid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/memory.hpp"

namespace gsom {

int mirrored_index(int index, int count) {
  const int within = (index % (2 * count) + 2 * count) % (2 * count);
  return within < count ? within : 2 * count - 1 - within;
}

PixelGrid::PixelGrid(int rows, int columns, std::span<const double> values)
    : rows_(rows), columns_(columns) {
  unknowns_.reserve(values.size());
  for (const double value : values) unknowns_.push_back(std::isnan(value) ? -1 : size_++);
}

Vector PixelGrid::gather(std::span<const double> values) const {
  Vector x(size_);
  for (std::size_t pixel = 0; pixel < values.size(); ++pixel) {
    if (unknowns_[pixel] >= 0) x[unknowns_[pixel]] = values[pixel];
  }
  return x;
}

void PixelGrid::scatter(const Vector& x, std::span<double> values) const {
  for (std::size_t pixel = 0; pixel < values.size(); ++pixel) {
    if (unknowns_[pixel] >= 0) values[pixel] = x[unknowns_[pixel]];
  }
}

Graph PixelGrid::graph() const {
  require_memory(400.0 * size_, "The image's graph");
  std::vector<Edge> edges;
  edges.reserve(2 * static_cast<std::size_t>(size_));
  for (int row = 0; row < rows_; ++row) {
    for (int column = 0; column < columns_; ++column) {
      const int from = unknown_at(row, column);
      const auto join = [&](int to) {
        if (from >= 0 && to >= 0) edges.push_back({from, to});
      };
      if (column + 1 < columns_) join(unknown_at(row, column + 1));
      if (row + 1 < rows_) join(unknown_at(row + 1, column));
    }
  }
  return {size_, std::move(edges)};
}

SparseMatrix PixelGrid::convolution(const DenseMatrix& kernel) const {
  const int height = static_cast<int>(kernel.rows()), width = static_cast<int>(kernel.cols());
  const double products = 1.0 * size_ * std::min(2 * height - 1, rows_) *
                          std::min(2 * width - 1, columns_);  // The entries of AᵀA.
  if (std::max(products, 1.0 * size_ * height * width) > limits::operator_entries) {
    fail("A {} × {} kernel on {} pixels needs more than {} matrix entries. Crop one of them.",
         height, width, size_, limits::operator_entries);
  }
  require_memory(50 * products, "The blur's matrix");

  SparseMatrix matrix(size_, size_);
  std::vector<std::pair<int, double>> taps;
  for (int pixel = 0; pixel < rows_ * columns_; ++pixel) {
    const int centre = unknowns_[pixel];
    if (centre < 0) continue;
    taps.clear();
    for (int i = 0; i < height; ++i) {
      const int row = mirrored_index(pixel / columns_ + height / 2 - i, rows_);
      for (int j = 0; j < width; ++j) {
        const int from =
            unknown_at(row, mirrored_index(pixel % columns_ + width / 2 - j, columns_));
        if (kernel(i, j) != 0) taps.emplace_back(from < 0 ? centre : from, kernel(i, j));
      }
    }
    std::ranges::sort(taps);
    matrix.startVec(centre);
    for (std::size_t k = 0; k < taps.size();) {
      const int from = taps[k].first;
      double& sum = matrix.insertBack(centre, from);
      for (; k < taps.size() && taps[k].first == from; ++k) sum += taps[k].second;
    }
  }
  matrix.finalize();
  return matrix;
}

double PixelGrid::noise_level(const Vector& x) const {
  std::vector<double> bends;
  const auto add = [&](int before, int at, int after) {
    if (std::min({before, at, after}) >= 0)
      bends.push_back(std::abs(x[before] - 2 * x[at] + x[after]));
  };
  for (int row = 0; row < rows_; ++row) {
    for (int column = 0; column < columns_; ++column) {
      const int at = unknown_at(row, column);
      if (column >= 2) add(unknown_at(row, column - 2), unknown_at(row, column - 1), at);
      if (row >= 2) add(unknown_at(row - 2, column), unknown_at(row - 1, column), at);
    }
  }
  if (bends.empty()) return 0;
  const auto middle = bends.begin() + std::ssize(bends) / 2;
  std::nth_element(bends.begin(), middle, bends.end());
  constexpr double median_of_absolute_normal = 0.6745;
  return *middle / median_of_absolute_normal / std::sqrt(6.0);
}

DenseMatrix gaussian_kernel(double deviation) {
  const int radius = static_cast<int>(std::ceil(3 * deviation));
  const Vector profile =
      (-(Eigen::ArrayXd::LinSpaced(2 * radius + 1, -radius, radius) / deviation).square() / 2)
          .exp();
  return profile * profile.transpose() / (profile.sum() * profile.sum());
}

DenseMatrix box_kernel(int side) { return DenseMatrix::Constant(side, side, 1.0 / side / side); }

}  // namespace gsom
