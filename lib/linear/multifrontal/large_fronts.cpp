#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "base/team.hpp"
#include "linear/multifrontal/front_kernels.hpp"

// Armadillo cannot work on a part of a matrix without copying it. The last arguments are the
// lengths of the strings, as Fortran passes them.
extern "C" {
void dpotrf_(const char*, const int*, double*, const int*, int*, std::size_t);
void dtrsm_(const char*, const char*, const char*, const char*, const int*, const int*,
            const double*, const double*, const int*, double*, const int*, std::size_t, std::size_t,
            std::size_t, std::size_t);
void dsyrk_(const char*, const char*, const int*, const int*, const double*, const double*,
            const int*, const double*, double*, const int*, std::size_t, std::size_t);
void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
            const double*, const int*, const double*, const int*, const double*, double*,
            const int*, std::size_t, std::size_t);
}

namespace gsom::fronts {
namespace {

/// Part of a matrix that is stored by columns.
struct View {
  double* data;
  int step;

  double* at(int row, int column) const { return data + std::ptrdiff_t{column} * step + row; }
  View from(int row, int column) const { return {at(row, column), step}; }
};

/// Several tiles for each thread, but not so small that BLAS spends its time copying them.
int tile_side(int size) {
  constexpr int multiple = 24, tiles_across = 6, least = 72, most = 360;
  return std::clamp(size / tiles_across / multiple * multiple, least, most);
}

/// target = keep·target − source·sourceᵀ, on and below the diagonal of `columns` columns.
void subtract_square(View source, int rows, int columns, int depth, double keep, View target) {
  constexpr double minus_one = -1;
  constexpr int tallness = 4;
  const int side = tile_side(rows);
  std::vector<std::pair<int, int>> corners;
  for (int column = 0; column < columns; column += side) {
    corners.emplace_back(column, column);
    for (int row = std::min(column + side, columns); row < rows; row += tallness * side) {
      corners.emplace_back(row, column);
    }
  }
  share(static_cast<int>(corners.size()), [&](int index) {
    const auto [row, column] = corners[index];
    const int wide = std::min(side, columns - column), tall = std::min(tallness * side, rows - row);
    if (row == column) {
      dsyrk_("L", "N", &wide, &depth, &minus_one, source.at(row, 0), &source.step, &keep,
             target.at(row, column), &target.step, 1, 1);
    } else {
      dgemm_("N", "T", &tall, &wide, &depth, &minus_one, source.at(row, 0), &source.step,
             source.at(column, 0), &source.step, &keep, target.at(row, column), &target.step, 1, 1);
    }
  });
}

bool factor_panel(View panel, int width, int height) {
  // Triangular solves are slower than products, so they are kept narrow.
  constexpr int batch = 128;
  constexpr double one = 1;
  for (int first = 0; first < width; first += batch) {
    const int columns = std::min(batch, width - first), next = first + columns;
    int failure = 0;
    dpotrf_("L", &columns, panel.at(first, first), &panel.step, &failure, 1);
    if (failure != 0 || !(*panel.at(next - 1, next - 1) > 0)) return false;
    const auto solve_rows = [&](int top, int end) {
      const int rows = end - top;
      dtrsm_("R", "L", "T", "N", &rows, &columns, &one, panel.at(first, first), &panel.step,
             panel.at(next + top, first), &panel.step, 1, 1, 1, 1);
    };
    share_blocks(height - next, solve_rows, tile_side(height - next));
    subtract_square(panel.from(next, first), height - next, width - next, columns, 1,
                    panel.from(next, next));
  }
  return true;
}

/// Copies finished columns into the form that front_kernels.hpp describes.
void pack_columns(View panel, int first, int last, int height, double* packed) {
  for (int left = first; left < last; left += 4) {
    const int right = std::min(left + 4, last);
    for (int row = left; row < right; ++row) {
      for (int column = left; column < row; ++column) *packed++ = *panel.at(row, column);
      *packed++ = 1 / *panel.at(row, row);
    }
    for (int row = right; row < height; row += 4) {
      for (int column = left; column < right; ++column) {
        packed = std::copy_n(panel.at(row, column), 4, packed);
      }
    }
  }
}

}  // namespace

bool eliminate_large(double* panel, int width, int height, double* packed, double* update) {
  const View own{panel, static_cast<int>(stride(height))};
  if (!factor_panel(own, width, height)) return false;
  const int below = height - width;
  subtract_square(own.from(width, 0), below, below, width, 0,
                  {update, static_cast<int>(stride(below))});
  constexpr int packed_together = 16;
  const auto pack = [&](int first, int last) {
    pack_columns(own, first, last, height, packed + packed_size(first, height));
  };
  share_blocks(width, pack, packed_together);
  return true;
}

}  // namespace gsom::fronts
