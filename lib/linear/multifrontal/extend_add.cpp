#include "linear/multifrontal/front_kernels.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include <algorithm>
#include <array>

namespace gsom::fronts {
namespace {

/// Four columns go at a time, to share the look-up of each row.
void add_by_entries(const Update& update, int first, int last, double* front, std::size_t step,
                    int offset) {
  const int size = update.size;
  const int* place = update.places;
  const std::size_t from_step = stride(size);
  const double* from = update.entries + first * from_step;
  const auto column = [&](int j) { return front + (place[j] - offset) * step; };
  int j = first;
  for (; j + 4 <= last; j += 4, from += 4 * from_step) {
    double *a = column(j), *b = column(j + 1), *c = column(j + 2), *d = column(j + 3);
    for (int k = 0; k < 3; ++k) {
      for (int i = j + k; i < j + 3; ++i)
        column(j + k)[place[i] - offset] += from[k * from_step + i];
    }
    for (int i = j + 3; i < size; ++i) {
      const int row = place[i] - offset;
      a[row] += from[i];
      b[row] += from[from_step + i];
      c[row] += from[2 * from_step + i];
      d[row] += from[3 * from_step + i];
    }
  }
  for (; j < last; ++j, from += from_step) {
    double* to = column(j);
    for (int i = j; i < size; ++i) to[place[i] - offset] += from[i];
  }
}

#ifdef __x86_64__
/// For each set of four lanes, how to spread adjacent numbers over it, in halves of a number.
struct alignas(32) Spread {
  std::array<int, 8> sources{}, kept{};
};

constexpr std::array<Spread, 16> spreads = [] {
  std::array<Spread, 16> table{};
  for (std::size_t lanes = 0; lanes < table.size(); ++lanes) {
    for (int half = 0, next = 0; half < 8; ++half) {
      if ((lanes >> (half / 2) & 1) == 0) continue;
      table[lanes].sources[half] = next++;
      table[lanes].kept[half] = -1;
    }
  }
  return table;
}();

/// Four rows of the parent, and which of them the update's rows from `from` on go to.
struct Quartet {
  int to, from;
  unsigned lanes;
};

/// The slack of a column makes room for reading four.
template <int Columns>
[[gnu::target("avx2"), gnu::always_inline]] inline void add_quartet(Quartet quartet,
                                                                    const double* from,
                                                                    std::size_t from_step,
                                                                    double* const* to) {
  const Spread& spread = spreads[quartet.lanes];
  const __m256i sources = _mm256_load_si256(reinterpret_cast<const __m256i*>(&spread.sources));
  const __m256 kept = _mm256_load_ps(reinterpret_cast<const float*>(&spread.kept));
  for (int j = 0; j < Columns; ++j) {
    const __m256 adjacent = _mm256_castpd_ps(_mm256_loadu_pd(from + j * from_step + quartet.from));
    const __m256d added =
        _mm256_castps_pd(_mm256_and_ps(_mm256_permutevar8x32_ps(adjacent, sources), kept));
    _mm256_storeu_pd(to[j] + quartet.to, _mm256_loadu_pd(to[j] + quartet.to) + added);
  }
}

[[gnu::target("avx2")]] void add_by_quartets(const Update& update, int first, int last,
                                             double* front, std::size_t step, int offset) {
  constexpr int fewest_rows = 12, most_rows = 2048;
  const int size = update.size;
  if (size - first < fewest_rows || size - first > most_rows) {
    return add_by_entries(update, first, last, front, step, offset);
  }
  const int* const place = update.places;
  // From the bottom up, so that a column needs the first few, whichever row it starts in.
  std::array<Quartet, most_rows + 1> quartets;
  int count = 0;
  unsigned lanes = 0;
  for (int i = size - 1, last_to = -1; i >= first; --i) {
    const int row = place[i] - offset, to = row & ~3;
    const int fresh = static_cast<int>(to != last_to);
    count += fresh;
    lanes = (lanes & (fresh - 1)) | 1U << (row & 3);
    quartets[count] = {last_to = to, i, lanes};
  }

  // A quartet that holds the diagonal also adds what lies above it, to entries that nothing uses.
  const std::size_t from_step = stride(size);
  const auto column = [&](int j) { return front + (place[j] - offset) * step; };
  for (int j = first; j < last;) {
    while (count > 1 && quartets[count - 1].from <= j) --count;
    const Quartet& whole = quartets[count];
    const Quartet top{whole.to, j, whole.lanes & 0xFU << ((place[j] - offset) & 3)};
    const double* from = update.entries + j * from_step;
    if (j % 4 == 0 && j + 4 <= last) {
      const std::array to{column(j), column(j + 1), column(j + 2), column(j + 3)};
      add_quartet<4>(top, from, from_step, to.data());
      for (int k = count - 1; k > 0; --k) add_quartet<4>(quartets[k], from, from_step, to.data());
      j += 4;
    } else {
      double* const to = column(j++);
      add_quartet<1>(top, from, from_step, &to);
      for (int k = count - 1; k > 0; --k) add_quartet<1>(quartets[k], from, from_step, &to);
    }
  }
}
#endif

}  // namespace

ExtendAdd extend_add_for([[maybe_unused]] Instructions instructions) {
#ifdef __x86_64__
  if (instructions != Instructions::baseline) return add_by_quartets;
#endif
  return add_by_entries;
}

}  // namespace gsom::fronts
