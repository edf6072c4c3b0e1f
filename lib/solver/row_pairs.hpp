#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

namespace gsom {

/// Two numbers that every processor adds or multiplies at once.
using Pair = double __attribute__((vector_size(2 * sizeof(double))));

inline Pair magnitude(Pair pair) {
  using Bits = std::int64_t __attribute__((vector_size(sizeof(Pair))));
  return std::bit_cast<Pair>(std::bit_cast<Bits>(pair) & INT64_MAX);
}

/// Where two entries of a row lie in a vector. The last of an odd number has only the first place.
template <bool Both>
struct PairPlaces {
  std::ptrdiff_t first, second;

  Pair read(const double* vector) const { return Pair{vector[first], Both ? vector[second] : 0}; }
  void add(Pair change, double* vector) const {
    const Pair sum = read(vector) + change;
    vector[first] = sum[0];
    if constexpr (Both) vector[second] = sum[1];
  }
};

/// A sparse row that is gone through two entries at a time. If Length is not 0 it is the row's, and
/// loops over the row are unrolled.
template <class Value, int Length>
struct RowPairs {
  const int* columns;
  const Value* values;
  int length;

  /// Calls visit(places, entries). A place that is lacking has an entry of 0.
  template <class Visit>
  [[gnu::always_inline]] void for_each(Visit visit) const {
    const int size = Length > 0 ? Length : length;
    for (int at = 0; at + 1 < size; at += 2) {
      visit(PairPlaces<true>{columns[at], columns[at + 1]}, Pair{values[at], values[at + 1]});
    }
    if (size % 2 == 1) visit(PairPlaces<false>{columns[size - 1], 0}, Pair{values[size - 1], 0});
  }

  /// The sum of term(entries, what `vector` has in their places).
  template <class Term>
  [[gnu::always_inline]] double sum(const double* vector, Term term) const {
    Pair total{};
    for_each([&](auto places, Pair entries) { total += term(entries, places.read(vector)); });
    return total[0] + total[1];
  }

  [[gnu::always_inline]] double dot(const double* vector) const {
    return sum(vector, [](Pair entries, Pair read) { return entries * read; });
  }
};

}  // namespace gsom
