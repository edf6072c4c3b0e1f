#pragma once

#include <cstddef>

/// The dense arithmetic of the multifrontal factorisation. Map graphs give supernodes of a few
/// columns, on which a call to BLAS costs more than the work, so these are written by hand, with
/// the vector instructions chosen at run time.
///
/// A finished supernode is packed in blocks of up to four columns. Each holds its triangle by
/// rows, with the diagonal inverted, and then the rows below, four at a time for each column.
namespace gsom::fronts {

/// The distance between columns of a work array. The kernels run over into the slack.
constexpr std::size_t stride(int rows) { return (static_cast<std::size_t>(rows) + 14) / 8 * 8; }
/// The size of the update that a supernode with this many rows below it passes to its parent.
constexpr std::size_t update_size(int rows) { return stride(rows) * ((rows + 3) / 4 * 4); }
std::size_t packed_size(int width, int height);

struct Kernels {
  /// Factors `panel`, whose slack must be zero, into `packed`, and sets the lower triangle of
  /// `update` to the Schur complement's change. False at a pivot that is not positive.
  bool (*eliminate)(double* panel, int width, int height, double* packed, double* update);
  /// One supernode's share of each triangular solve, on its rows of the vector and four zeros.
  void (*forward)(const double* packed, int width, int height, double* vector);
  void (*backward)(const double* packed_end, int width, int height, double* vector);
  /// One supernode's share of the inverse. `front` is a square of finite numbers with
  /// stride(height) between columns. It comes with the inverse among the rows below the supernode,
  /// in both triangles, and gains the rest. `work` has room for 4·stride(height) numbers.
  void (*invert)(const double* packed_end, int width, int height, double* front, double* work);
};

enum class Instructions { baseline, avx2, avx512 };
Instructions best_instructions();
Kernels kernels_for(Instructions instructions);

/// Whether BLAS eliminates a supernode of this shape sooner than Kernels::eliminate does.
constexpr bool is_large(int width, int height) {
  constexpr int least_width = 32, least_height = 256;
  return width >= least_width && height >= least_height;
}

/// Kernels::eliminate by BLAS, in tiles that the caller's Team shares. The tiles depend on the
/// shape alone, so threads do not change the result. The caller must hold a SerialBlas.
bool eliminate_large(double* panel, int width, int height, double* packed, double* update);

/// What a supernode passes to its parent: the lower triangle of a square, with stride(size) between
/// its columns.
struct Update {
  const double* entries;
  const int* places;  ///< For each row, its row in the parent's front.
  int size;
};

/// Adds columns [first, last) of an update to the part of the parent's front that starts at row and
/// column `offset`. Every set of instructions gives the same sums.
using ExtendAdd = void (*)(const Update& update, int first, int last, double* front,
                           std::size_t step, int offset);
ExtendAdd extend_add_for(Instructions instructions);

}  // namespace gsom::fronts
