#include "solver/row_quartets.hpp"

#include <algorithm>
#include <bit>

namespace gsom {
namespace {

/// Puts each row from `first` on into the first of some new quartets that has room and none of its
/// unknowns, and returns where it stopped. StackedRows has sorted nearby rows by length.
int deal_rows(const Penalty& penalty, int first, int last, std::span<std::uint64_t> marks,
              std::vector<Lanes>& quartets) {
  constexpr int most = 64;  // An unknown's mark has a bit for each.
  constexpr int none = RowQuartets::no_row;
  const std::size_t before = quartets.size();
  std::array<int, most> sizes{};
  std::uint64_t full = 0;
  int k = first;
  for (; k < last; ++k) {
    const auto columns = penalty.row(k).columns;
    std::uint64_t barred = full;
    for (const int column : columns) barred |= marks[column];
    const int chosen = std::countr_one(barred);
    if (chosen == most) break;
    const std::uint64_t bit = std::uint64_t{1} << chosen;
    for (const int column : columns) marks[column] |= bit;
    if (sizes[chosen] == 0) quartets.push_back({none, none, none, none});
    quartets[before + chosen][sizes[chosen]++] = k;
    full |= sizes[chosen] == 4 ? bit : 0;
  }
  for (int dealt = first; dealt < k; ++dealt) {
    for (const int column : penalty.row(dealt).columns) marks[column] = 0;
  }
  return k;
}

}  // namespace

std::int64_t RowQuartets::deal(const Penalty& penalty, int first, int last,
                               std::span<std::uint64_t> marks) {
  for (int k = first; k < last;) k = deal_rows(penalty, k, last, marks, rows);
  for (const Lanes& quartet : rows) {
    int length = 0;
    for (const int k : quartet) length = std::max(length, k == no_row ? 0 : penalty.row(k).size());
    starts.push_back(starts.back() + length);
    longest = std::max(longest, length);
  }
  std::int64_t entries = 0;
  for (int k = first; k < last; ++k) entries += penalty.row(k).size();
  return entries;
}

void RowQuartets::fill(const Penalty& penalty, int first_spare) {
  columns.reserve(starts.back());
  // A store to a spare would hold up the next load of it, so they take turns.
  for (int at = 0; at < starts.back(); ++at) {
    const int spare = first_spare + at % spare_columns;
    columns.push_back({spare, spare, spare, spare});
  }
  values.resize(starts.back());
  for (std::size_t quartet = 0; quartet < rows.size(); ++quartet) {
    for (int lane = 0; lane < 4 && rows[quartet][lane] != no_row; ++lane) {
      const Penalty::Row row = penalty.row(rows[quartet][lane]);
      const double unit = 1 / row.values[0];
      for (int at = 0; at < row.size(); ++at) {
        columns[starts[quartet] + at][lane] = row.columns[at];
        values[starts[quartet] + at][lane] = static_cast<float>(unit * row.values[at]);
      }
    }
  }
}

}  // namespace gsom
