#pragma once

#include "base/team.hpp"
#include "linear/dense_algebra.hpp"
#include "model/posterior/laws/lanes.hpp"
#include "model/posterior/tuning.hpp"

/// Passes over a Field, which go either along time within each area, or over the map within each
/// period or mode.
namespace gsom::posterior {

/// A lane in double precision, for sums.
using WideLane = Eigen::Array<double, lanes, 1>;

/// Runs task(first, last) on blocks of areas, side by side.
template <class Task>
void for_area_blocks(int areas, Task task) {
  share_blocks(areas, task, tuning::joint::areas_in_a_block);
}

/// Runs task(period, its first cell) for each period or mode, side by side.
template <class Task>
void for_periods(int periods, int areas, Task task) {
  const auto each_of = [&](int first, int last) {
    for (int period = first; period < last; ++period) task(period, std::ptrdiff_t{period} * areas);
  };
  share_blocks(periods, each_of, std::max(1, tuning::sweeps::cells_in_a_block / areas));
}

/// The sum of term(area) over the map. Only short runs are added up in single precision.
template <class Term>
WideLane sum_over_areas(int areas, Term term) {
  constexpr int run = 64;
  WideLane sum = WideLane::Zero();
  for (int first = 0; first < areas; first += run) {
    Lane part = Lane::Zero();
    for (int area = first; area < std::min(first + run, areas); ++area) part += term(area);
    sum += part.cast<double>();
  }
  return sum;
}

/// Multiplies the course in time of each of `count` areas by a square matrix, from the right. A
/// stride is the number of lanes from one period to the next.
inline void transform(const Lane* source, std::ptrdiff_t source_stride, int count,
                      const Eigen::MatrixXf& matrix, Lane* target, std::ptrdiff_t target_stride) {
  dense::multiply_rows(source->data(), lanes * source_stride, lanes * count, matrix, target->data(),
                       lanes * target_stride);
}

/// The same for a whole field.
inline void transform(const Field& source, const Eigen::MatrixXf& matrix, Field& target) {
  const int areas = static_cast<int>(std::ssize(source) / matrix.rows());
  target.resize(source.size());
  for_area_blocks(areas, [&](int first, int last) {
    transform(&source[first], areas, last - first, matrix, &target[first], areas);
  });
}

/// In single precision, without the numbers that are too small for the processor to be quick with.
inline Eigen::MatrixXf narrowed(const DenseMatrix& matrix) {
  constexpr double negligible = 1e-20;
  return (matrix.array().abs() > negligible).select(matrix, 0).cast<float>();
}

}  // namespace gsom::posterior
