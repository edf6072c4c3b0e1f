#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/lanes.hpp"
#include "solver/penalty.hpp"

namespace gsom {

/// Some of a penalty's rows, four at a time with no unknown in common, so that vector instructions
/// can work on four rows as on one. Short rows are padded with zeros, in spare columns.
struct RowQuartets {
  static constexpr int spare_columns = 16;  ///< A cache line, so that threads share none.
  static constexpr int no_row = -1;

  /// Groups rows [first, last), and returns the number of their entries. `marks` has a 0 for each
  /// unknown, and is left so.
  std::int64_t deal(const Penalty& penalty, int first, int last, std::span<std::uint64_t> marks);
  /// Copies the entries of the rows that were dealt.
  void fill(const Penalty& penalty, int first_spare);

  std::vector<Lanes> rows;
  std::vector<int> starts{0};  ///< Of each quartet's entries, and then their number.
  std::vector<Lanes> columns;
  std::vector<Four> values;  ///< Each row's are divided by its first.
  int longest = 0;
};

}  // namespace gsom
