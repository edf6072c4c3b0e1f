#include "linear/multifrontal/front_kernels.hpp"

#include <algorithm>
#include <cmath>

// Everything is inlined into the entry points at the end, so that it takes on their instructions.
#define GSOM_INLINE [[gnu::always_inline]] inline
#ifdef __SANITIZE_ADDRESS__
// With a check on every access, the unrolled loops take minutes to compile.
#define GSOM_UNROLL
#else
#define GSOM_UNROLL _Pragma("GCC unroll 8")
#endif

namespace gsom::fronts {
namespace {

using Size = std::ptrdiff_t;

template <int Lanes>
struct Simd {
  // NOLINTNEXTLINE(modernize-use-using): an alias would drop the attributes.
  typedef double Type __attribute__((vector_size(Lanes * 8), aligned(8), may_alias));
};
// Never deduce a pointer to this with auto, which forgets that it may be unaligned.
using Four = Simd<4>::Type;

/// How many groups of four ahead a solve fetches the factor, to cover the wait for memory.
constexpr Size fetch_ahead = 64;

constexpr Size block_size(Size columns, Size below) {
  return columns * (columns + 1) / 2 + (below + 3) / 4 * 4 * columns;
}

/// target[0 … Tall·Lanes, 0 … 4) = (Keep ? target : 0) − left·rightᵀ over `depth` columns.
template <int Lanes, int Tall, bool Keep>
GSOM_INLINE void tile(const double* left, const double* right, Size step, Size depth,
                      double* target, Size target_step) {
  using Pack = typename Simd<Lanes>::Type;
  Pack sum[4][Tall];
  GSOM_UNROLL for (Size j = 0; j < 4; ++j) {
    GSOM_UNROLL for (Size i = 0; i < Tall; ++i) {
      sum[j][i] = Pack{};
      if constexpr (Keep) sum[j][i] = reinterpret_cast<Pack*>(target + j * target_step)[i];
    }
  }
  for (Size p = 0; p < depth; ++p, left += step, right += step) {
    GSOM_UNROLL for (Size j = 0; j < 4; ++j) {
      GSOM_UNROLL for (Size i = 0; i < Tall; ++i) {
        sum[j][i] -= reinterpret_cast<const Pack*>(left)[i] * right[j];
      }
    }
  }
  GSOM_UNROLL for (Size j = 0; j < 4; ++j) {
    GSOM_UNROLL for (Size i = 0; i < Tall; ++i) {
      reinterpret_cast<Pack*>(target + j * target_step)[i] = sum[j][i];
    }
  }
}

/// The same for four whole columns, from their diagonal down.
template <int Lanes, bool Keep>
GSOM_INLINE void strip(const double* source, Size step, Size depth, Size rows, double* target,
                       Size target_step) {
  constexpr Size lanes = Lanes;
  Size row = 0;
  for (; row + 2 * lanes < rows; row += 3 * lanes) {
    tile<Lanes, 3, Keep>(source + row, source, step, depth, target + row, target_step);
  }
  if (row + lanes < rows) {
    tile<Lanes, 2, Keep>(source + row, source, step, depth, target + row, target_step);
  } else if (row < rows) {
    tile<Lanes, 1, Keep>(source + row, source, step, depth, target + row, target_step);
  }
}

template <int Columns>
GSOM_INLINE bool factor_block(double* corner, Size step, Size below, double* packed) {
  double triangle[Columns][Columns];
  GSOM_UNROLL for (Size i = 0; i < Columns; ++i) {
    GSOM_UNROLL for (Size j = 0; j <= i; ++j) {
      double entry = corner[j * step + i];
      GSOM_UNROLL for (Size p = 0; p < j; ++p) entry -= triangle[i][p] * triangle[j][p];
      if (i == j && !(entry > 0)) return false;
      *packed++ = triangle[i][j] = i == j ? 1 / std::sqrt(entry) : entry * triangle[j][j];
    }
  }
  for (Size row = 0; row < below; row += 4) {
    Four solved[Columns];
    GSOM_UNROLL for (Size j = 0; j < Columns; ++j) {
      Four* place = reinterpret_cast<Four*>(corner + j * step + Columns + row);
      Four entry = *place;
      GSOM_UNROLL for (Size p = 0; p < j; ++p) entry -= solved[p] * triangle[j][p];
      *reinterpret_cast<Four*>(packed) = *place = solved[j] = entry * triangle[j][j];
      packed += 4;
    }
  }
  return true;
}

template <int Lanes>
GSOM_INLINE bool eliminate(double* panel, Size width, Size height, double* packed, double* update) {
  // Columns are applied this many at a time, so that they stay in the cache.
  constexpr Size batch = 32;
  const auto step = static_cast<Size>(stride(static_cast<int>(height)));
  const Size below = height - width;
  const auto update_step = static_cast<Size>(stride(static_cast<int>(below)));
  for (Size first = 0; first < width; first += batch) {
    const Size last = std::min(first + batch, width);
    const double* done = panel + first * step;
    for (Size j = first; j < last; j += 4) {
      double* corner = panel + j * step + j;
      if (j > first) strip<Lanes, true>(done + j, step, j - first, height - j, corner, step);
      const Size columns = std::min<Size>(4, width - j);
      const Size rest = height - j - columns;
      const bool positive = columns == 4   ? factor_block<4>(corner, step, rest, packed)
                            : columns == 3 ? factor_block<3>(corner, step, rest, packed)
                            : columns == 2 ? factor_block<2>(corner, step, rest, packed)
                                           : factor_block<1>(corner, step, rest, packed);
      if (!positive) return false;
      packed += block_size(columns, rest);
    }
    for (Size j = last; j < width; j += 4) {
      strip<Lanes, true>(done + j, step, last - first, height - j, panel + j * step + j, step);
    }
    for (Size j = 0; j < below; j += 4) {
      double* target = update + j * update_step + j;
      if (first == 0) {
        strip<Lanes, false>(done + width + j, step, last, below - j, target, update_step);
      } else {
        strip<Lanes, true>(done + width + j, step, last - first, below - j, target, update_step);
      }
    }
  }
  return true;
}

template <int Columns>
GSOM_INLINE void forward_block(const double* packed, Size below, double* vector) {
  double solved[Columns];
  GSOM_UNROLL for (Size i = 0; i < Columns; ++i) {
    double entry = vector[i];
    GSOM_UNROLL for (Size j = 0; j < i; ++j) entry -= *packed++ * solved[j];
    vector[i] = solved[i] = entry * *packed++;
  }
  const Four* column = reinterpret_cast<const Four*>(packed);
  for (Size row = 0; row < below; row += 4) {
    __builtin_prefetch(column + fetch_ahead);
    __builtin_prefetch(column + fetch_ahead + 2);
    Four sum = *column++ * solved[0];
    GSOM_UNROLL for (Size j = 1; j < Columns; ++j) sum += *column++ * solved[j];
    *reinterpret_cast<Four*>(vector + Columns + row) -= sum;
  }
}

template <int Columns>
GSOM_INLINE void backward_block(const double* packed_end, Size below, double* vector) {
  Four sum[Columns] = {};
  const Four* column = reinterpret_cast<const Four*>(packed_end);
  for (Size row = (below + 3) / 4 * 4 - 4; row >= 0; row -= 4) {
    __builtin_prefetch(column - fetch_ahead);
    __builtin_prefetch(column - fetch_ahead - 2);
    const Four known = *reinterpret_cast<Four*>(vector + Columns + row);
    GSOM_UNROLL for (Size j = Columns - 1; j >= 0; --j) sum[j] += *--column * known;
  }
  double entry[Columns];
  GSOM_UNROLL for (Size j = 0; j < Columns; ++j) {
    entry[j] = vector[j] - ((sum[j][0] + sum[j][1]) + (sum[j][2] + sum[j][3]));
  }
  const auto* triangle = reinterpret_cast<const double*>(column);
  GSOM_UNROLL for (Size i = Columns - 1; i >= 0; --i) {
    const double solved = vector[i] = entry[i] * *--triangle;
    GSOM_UNROLL for (Size j = i - 1; j >= 0; --j) entry[j] -= *--triangle * solved;
  }
}

GSOM_INLINE void forward(const double* packed, Size width, Size height, double* vector) {
  Size j = 0;
  for (; j + 4 <= width; j += 4) {
    forward_block<4>(packed, height - j - 4, vector + j);
    packed += block_size(4, height - j - 4);
  }
  if (width - j == 3) forward_block<3>(packed, height - width, vector + j);
  if (width - j == 2) forward_block<2>(packed, height - width, vector + j);
  if (width - j == 1) forward_block<1>(packed, height - width, vector + j);
}

GSOM_INLINE void backward(const double* packed_end, Size width, Size height, double* vector) {
  Size j = width / 4 * 4;
  if (width - j == 3) backward_block<3>(packed_end, height - width, vector + j);
  if (width - j == 2) backward_block<2>(packed_end, height - width, vector + j);
  if (width - j == 1) backward_block<1>(packed_end, height - width, vector + j);
  packed_end -= block_size(width - j, height - width);
  for (j -= 4; j >= 0; j -= 4) {
    backward_block<4>(packed_end, height - j - 4, vector + j);
    packed_end -= block_size(4, height - j - 4);
  }
}

/// For `Wide` columns of the inverse Z from `first` on, among the rows below a block: sets their
/// entries in the block's rows, and the mirror image, to −YᵀZ.
template <int Columns, int Wide>
GSOM_INLINE void invert_columns(const Four* ratios, Size below, double* corner, Size step,
                                Size first) {
  Four sum[Wide][Columns] = {};
  double* column = corner + (Columns + first) * step;
  for (Size row = 0; row < below; row += 4, ratios += Columns) {
    GSOM_UNROLL for (Size i = 0; i < Wide; ++i) {
      const Four known = *reinterpret_cast<const Four*>(column + i * step + Columns + row);
      GSOM_UNROLL for (Size j = 0; j < Columns; ++j) sum[i][j] -= known * ratios[j];
    }
  }
  GSOM_UNROLL for (Size i = 0; i < Wide; ++i) {
    GSOM_UNROLL for (Size j = 0; j < Columns; ++j) {
      column[i * step + j] = corner[j * step + Columns + first + i] =
          (sum[i][j][0] + sum[i][j][2]) + (sum[i][j][1] + sum[i][j][3]);
    }
  }
}

/// Takahashi's recursion. With the block's triangle L₁, its rows below L₂ and Y = L₂L₁⁻¹, the
/// inverse has Z₂₁ = −Z₂₂Y and Z₁₁ = L₁⁻ᵀL₁⁻¹ − YᵀZ₂₁.
template <int Columns>
GSOM_INLINE void invert_block(const double* packed, Size below, double* corner, Size step,
                              double* work) {
  double inverse[Columns][Columns] = {};
  GSOM_UNROLL for (Size i = 0; i < Columns; ++i) {
    inverse[i][i] = packed[i];
    GSOM_UNROLL for (Size j = 0; j < i; ++j) {
      GSOM_UNROLL for (Size p = j; p < i; ++p) inverse[i][j] -=
          packed[p] * inverse[p][j] * packed[i];
    }
    packed += i + 1;
  }
  const Four* factor = reinterpret_cast<const Four*>(packed);
  Four* ratios = reinterpret_cast<Four*>(work);
  for (Size row = 0, at = 0; row < below; row += 4, at += Columns) {
    GSOM_UNROLL for (Size j = 0; j < Columns; ++j) {
      Four sum = factor[at + j] * inverse[j][j];
      GSOM_UNROLL for (Size p = j + 1; p < Columns; ++p) sum += factor[at + p] * inverse[p][j];
      ratios[at + j] = sum;
    }
  }

  Size first = 0;
  for (; first + 3 <= below; first += 3)
    invert_columns<Columns, 3>(ratios, below, corner, step, first);
  for (; first < below; ++first) invert_columns<Columns, 1>(ratios, below, corner, step, first);

  GSOM_UNROLL for (Size i = 0; i < Columns; ++i) {
    GSOM_UNROLL for (Size j = 0; j <= i; ++j) {
      Four sum = {};
      for (Size row = 0, at = j; row < below; row += 4, at += Columns)
        sum += *reinterpret_cast<const Four*>(corner + i * step + Columns + row) * ratios[at];
      double entry = -((sum[0] + sum[2]) + (sum[1] + sum[3]));
      GSOM_UNROLL for (Size p = i; p < Columns; ++p) entry += inverse[p][i] * inverse[p][j];
      corner[i * step + j] = corner[j * step + i] = entry;
    }
  }
}

GSOM_INLINE void invert(const double* packed, Size width, Size height, double* front,
                        double* work) {
  const auto step = static_cast<Size>(stride(static_cast<int>(height)));
  for (Size j = (width - 1) / 4 * 4; j >= 0; j -= 4) {
    const Size columns = std::min<Size>(4, width - j), below = height - j - columns;
    double* corner = front + j * step + j;
    packed -= block_size(columns, below);
    if (columns == 4) invert_block<4>(packed, below, corner, step, work);
    if (columns == 3) invert_block<3>(packed, below, corner, step, work);
    if (columns == 2) invert_block<2>(packed, below, corner, step, work);
    if (columns == 1) invert_block<1>(packed, below, corner, step, work);
  }
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define GSOM_KERNELS(name, attribute, lanes)                                                 \
  attribute bool eliminate_##name(double* panel, int w, int h, double* packed, double* to) { \
    return eliminate<lanes>(panel, w, h, packed, to);                                        \
  }                                                                                          \
  attribute void forward_##name(const double* packed, int w, int h, double* vector) {        \
    forward(packed, w, h, vector);                                                           \
  }                                                                                          \
  attribute void backward_##name(const double* packed_end, int w, int h, double* vector) {   \
    backward(packed_end, w, h, vector);                                                      \
  }                                                                                          \
  attribute void invert_##name(const double* end, int w, int h, double* z, double* work) {   \
    invert(end, w, h, z, work);                                                              \
  }                                                                                          \
  constexpr Kernels name##_kernels{eliminate_##name, forward_##name, backward_##name,        \
                                   invert_##name};
// NOLINTEND(bugprone-macro-parentheses)

GSOM_KERNELS(baseline, , 2)
#ifdef __x86_64__
GSOM_KERNELS(avx2, [[gnu::target("avx2,fma")]], 4)
GSOM_KERNELS(avx512, [[gnu::target("avx512f,avx512vl,fma")]], 8)
#endif

}  // namespace

std::size_t packed_size(int width, int height) {
  Size size = 0;
  for (int j = 0; j < width; j += 4) {
    const int columns = std::min(4, width - j);
    size += block_size(columns, height - j - columns);
  }
  return size;
}

Instructions best_instructions() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512vl")) return Instructions::avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return Instructions::avx2;
#endif
  return Instructions::baseline;
}

Kernels kernels_for([[maybe_unused]] Instructions instructions) {
#ifdef __x86_64__
  if (instructions == Instructions::avx512) return avx512_kernels;
  if (instructions == Instructions::avx2) return avx2_kernels;
#endif
  return baseline_kernels;
}

}  // namespace gsom::fronts

#undef GSOM_KERNELS
#undef GSOM_UNROLL
#undef GSOM_INLINE
