#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "gsom/matrix.hpp"

namespace gsom {

/// Finds each column's entries in a matrix that is stored by rows.
class ColumnIndex {
 public:
  /// An entry, by its row and its position in the matrix's arrays.
  struct Entry {
    int row, at;
  };

  ColumnIndex() = default;
  explicit ColumnIndex(const SparseMatrix& matrix)
      : starts_(matrix.cols() + 2), entries_(matrix.nonZeros()) {
    const int* columns = matrix.innerIndexPtr();
    for (int at = 0; at < matrix.nonZeros(); ++at) ++starts_[columns[at] + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (int row = 0; row < matrix.rows(); ++row) {
      for (int at = matrix.outerIndexPtr()[row], end = matrix.outerIndexPtr()[row + 1]; at < end;
           ++at) {
        entries_[starts_[columns[at] + 1]++] = {row, at};
      }
    }
  }

  /// From the top down.
  std::span<const Entry> operator[](int column) const {
    return {entries_.data() + starts_[column], entries_.data() + starts_[column + 1]};
  }

 private:
  std::vector<int> starts_;
  std::vector<Entry> entries_;
};

}  // namespace gsom
