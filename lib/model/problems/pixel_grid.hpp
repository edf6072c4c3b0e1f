#pragma once

#include <span>
#include <vector>

#include "gsom/graph.hpp"
#include "gsom/matrix.hpp"

namespace gsom {

/// The pixels of an image that hold data. They are a problem's unknowns, numbered row by row.
class PixelGrid {
 public:
  /// `values` goes row by row, with NaN where there are no data.
  PixelGrid(int rows, int columns, std::span<const double> values);
  bool operator==(const PixelGrid&) const = default;

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  int size() const { return size_; }
  Vector gather(std::span<const double> values) const;
  void scatter(const Vector& x, std::span<double> values) const;

  /// Each pixel is joined to those of its four neighbours that hold data.
  Graph graph() const;
  /// Convolution with `kernel`, whose centre is at half its size, rounded down. The image is
  /// mirrored at its edges, and a neighbour without data counts as the centre pixel.
  SparseMatrix convolution(const DenseMatrix& kernel) const;
  /// The standard deviation of white noise on a piecewise smooth image, from the median of the
  /// second differences. 0 if most of those are.
  double noise_level(const Vector& x) const;

 private:
  int unknown_at(int row, int column) const { return unknowns_[row * columns_ + column]; }

  int rows_, columns_, size_ = 0;
  std::vector<int> unknowns_;  ///< −1 where there are no data.
};

/// Where an index falls among `count` that are mirrored at both ends.
int mirrored_index(int index, int count);

/// Both sum to 1. The Gaussian is cut off at three standard deviations.
DenseMatrix gaussian_kernel(double deviation);
DenseMatrix box_kernel(int side);

}  // namespace gsom
