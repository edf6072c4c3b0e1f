#include "solver/stacked_rows.hpp"

#include "solver/tuning.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <span>

namespace gsom {
namespace {

/// Each group has an equal stretch of the columns. Most rows lie in one, since files list areas
/// region by region. The others get RowGroups::count, and an empty row gets `otherwise`.
int group_of(const SparseMatrix& matrix, int row, int otherwise) {
  const auto entries = matrix.innerVector(row).nonZeros();
  if (entries == 0) return otherwise;
  const int* columns = matrix.innerIndexPtr() + matrix.outerIndexPtr()[row];
  const int width = static_cast<int>(matrix.cols() / RowGroups::count + 1);
  const int group = columns[0] / width;
  return columns[entries - 1] < Eigen::Index{group + 1} * width ? group : RowGroups::count;
}

/// A stable sort by a key from 0 to Keys − 1.
template <int Keys, class Key>
std::array<int, Keys + 1> counting_sort(std::span<int> rows, Key key) {
  std::array<int, Keys + 1> starts{};
  for (const int row : rows) ++starts[key(row) + 1];
  const bool all_alike = *std::max_element(starts.begin(), starts.end()) == std::ssize(rows);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  if (all_alike) return starts;
  auto next = starts;
  for (const int row : std::vector(rows.begin(), rows.end())) rows[next[key(row)]++] = row;
  return starts;
}

void sort_nearby_rows(const SparseMatrix& penalty, std::span<int> rows) {
  // A window's unknowns stay in the cache. Longer rows gain nothing from being sorted.
  constexpr std::size_t window = 1024;
  constexpr int longest = 62;
  for (std::size_t first = 0; first < rows.size(); first += window) {
    counting_sort<longest + 1>(
        rows.subspan(first, std::min(window, rows.size() - first)), [&](int row) {
          return std::min(static_cast<int>(penalty.innerVector(row).nonZeros()), +longest);
        });
  }
}

/// Empty if single precision would change an entry.
std::vector<float> narrowed_exactly(const SparseMatrix& matrix) {
  std::vector<float> narrow(matrix.nonZeros());
  const auto count_changes = [&](int first, int last) {
    constexpr double largest = std::numeric_limits<float>::max();
    int changes = 0;
    for (int at = first; at < last; ++at) {
      const double value = matrix.valuePtr()[at];
      narrow[at] = static_cast<float>(std::min(std::max(value, -largest), largest));
      changes += static_cast<int>(narrow[at] != value);
    }
    return changes;
  };
  if (reduce_blocks(static_cast<int>(narrow.size()), count_changes) > 0) return {};
  return narrow;
}

void sort_rows(const SparseMatrix& penalty, std::span<int> rows) {
  // Rows of two entries go to the cuts, which share their work by regions.
  const bool worth_groups = penalty.nonZeros() >= tuning::newton::entries_worth_sharing &&
                            penalty.nonZeros() > 2 * penalty.rows();
  if (!worth_groups) return sort_nearby_rows(penalty, rows);
  const auto starts =
      counting_sort<RowGroups::count + 1>(rows, [&](int row) { return group_of(penalty, row, 0); });
  for (int group = 0; group <= RowGroups::count; ++group) {
    sort_nearby_rows(penalty, rows.subspan(starts[group], starts[group + 1] - starts[group]));
  }
}

}  // namespace

RowGroups::RowGroups(const SparseMatrix& matrix) {
  if (matrix.nonZeros() < tuning::newton::entries_worth_sharing) return;
  for (int group = 0, row = 0; group < count; ++group) {
    while (row < matrix.rows() && group_of(matrix, row, group) == group) ++row;
    starts[group + 1] = row;
  }
}

StackedRows::StackedRows(const SparseMatrix& penalty, int threads)
    : matrix(penalty.rows() + penalty.cols(), penalty.cols()), origin(matrix.rows()) {
  const Team team(threads);
  std::iota(origin.begin(), origin.end(), 0);
  sort_rows(penalty, std::span(origin).first(penalty.rows()));

  const int rows = static_cast<int>(penalty.rows()), size = static_cast<int>(penalty.cols());
  matrix.resizeNonZeros(penalty.nonZeros() + size);
  int* const columns = matrix.innerIndexPtr();
  int* const starts = matrix.outerIndexPtr();
  double* const values = matrix.valuePtr();
  share_blocks(rows, [&](int first, int last) {
    for (int row = first; row < last; ++row) {
      for (SparseMatrix::InnerIterator entry(penalty, origin[row]); entry; ++entry)
        starts[row + 1] += static_cast<int>(entry.value() != 0);
    }
  });
  std::fill_n(starts + rows + 1, size, 1);
  std::partial_sum(starts, starts + rows + size + 1, starts);
  share_blocks(rows, [&](int first, int last) {
    for (int row = first, at = starts[first]; row < last; ++row) {
      for (SparseMatrix::InnerIterator entry(penalty, origin[row]); entry; ++entry) {
        if (entry.value() == 0) continue;
        columns[at] = entry.index();
        values[at++] = entry.value();
      }
    }
  });
  std::iota(columns + starts[rows], columns + starts[rows + size], 0);
  std::fill_n(values + starts[rows], size, 1);
  matrix.resizeNonZeros(starts[rows + size]);
  // Rows of two entries go to the cuts.
  if (penalty.nonZeros() > 2 * penalty.rows()) narrow_values = narrowed_exactly(matrix);
}

}  // namespace gsom
