#include "solver/stacked_rows.hpp"

#include "base/arena.hpp"
#include "solver/tuning.hpp"

#include <algorithm>
#include <array>
#include <cmath>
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

StackedRows::StackedRows(const SparseMatrix& penalty)
    : matrix(penalty.rows() + penalty.cols(), penalty.cols()), origin(matrix.rows()) {
  std::iota(origin.begin(), origin.end(), 0);
  sort_rows(penalty, std::span(origin).first(penalty.rows()));

  const int rows = static_cast<int>(penalty.rows()), size = static_cast<int>(penalty.cols());
  matrix.resizeNonZeros(penalty.nonZeros() + size);
  int* const columns = matrix.innerIndexPtr();
  int* const starts = matrix.outerIndexPtr();
  double* const values = matrix.valuePtr();
  prefer_huge_pages(values, sizeof(double) * penalty.nonZeros());
  int count = 0;
  for (int row = 0; row < rows; ++row) {
    for (SparseMatrix::InnerIterator entry(penalty, origin[row]); entry; ++entry) {
      if (entry.value() == 0) continue;
      columns[count] = entry.index();
      values[count++] = entry.value();
    }
    starts[row + 1] = count;
  }
  for (int unknown = 0; unknown < size; ++unknown) {
    columns[count] = unknown;
    values[count++] = 1;
    starts[rows + unknown + 1] = count;
  }
  matrix.resizeNonZeros(count);
  // Rows of two entries go to the cuts.
  if (penalty.nonZeros() <= 2 * penalty.rows()) return;
  const auto fits = [](double value) {
    return std::abs(value) <= std::numeric_limits<float>::max() &&
           static_cast<float>(value) == value;
  };
  if (std::all_of(values, values + count, fits)) narrow_values.assign(values, values + count);
}

}  // namespace gsom
